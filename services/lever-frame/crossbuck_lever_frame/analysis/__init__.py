"""What a locking sheet allows, found by trying it. No station needs this."""
