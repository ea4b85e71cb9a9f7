"""The signals for train drivers."""
