"""Putting a crossing into service: its control tables, the doctor and the pin test."""
