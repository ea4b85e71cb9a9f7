"""The failure modes and effects analysis of one site."""
