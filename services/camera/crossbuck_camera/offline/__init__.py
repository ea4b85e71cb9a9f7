"""Judging stills and videos with no station, as `crossbuck camera` does."""
