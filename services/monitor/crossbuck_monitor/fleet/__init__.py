"""Many crossings on one page: each site's uplink, and the centre that they report to."""
