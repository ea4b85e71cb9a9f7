"""The signal box, its locking sheet and its track."""
