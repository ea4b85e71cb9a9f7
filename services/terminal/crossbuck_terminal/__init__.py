"""A crossing, live in a terminal."""
