"""What `crossbuck deploy` writes."""
