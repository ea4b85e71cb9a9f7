"""The lights and arms that protect the road."""
