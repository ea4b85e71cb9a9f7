"""What `crossbuck doctor` looks at, an area to a file."""
