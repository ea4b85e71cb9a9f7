"""Batteries and panels."""
