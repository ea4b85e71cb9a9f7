"""The code that counts trains."""
