"""Pin drivers: how a station reaches its wires."""
