"""Engines that stop by themselves."""
