"""The code that decides for how long a verdict counts. The verdict itself comes from `vision`."""
