"""The code that works the lights and arms, and proves the road shut."""
