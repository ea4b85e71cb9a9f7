"""Proving a station's wires, one at a time, while the crossing is out of service."""
