"""The radio, and what its frames can carry."""
