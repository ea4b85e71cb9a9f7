"""The code that lets the road open, and says the most that each signal may show."""
