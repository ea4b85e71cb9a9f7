"""The code that clears a signal."""
