"""The code that frees a lever, throws points and clears a route."""
