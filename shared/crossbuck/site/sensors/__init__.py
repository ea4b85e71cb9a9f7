"""The sensors that detect trains: a file for each kind."""
