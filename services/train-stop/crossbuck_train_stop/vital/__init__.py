"""The code that releases the brake."""
