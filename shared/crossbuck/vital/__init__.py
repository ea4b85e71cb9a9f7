"""What all logic that can permit shares. docs/vital.md gives the order in which to read it."""
