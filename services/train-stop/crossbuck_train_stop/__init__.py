"""The train stop: an engine that stops by itself short of a signal."""
