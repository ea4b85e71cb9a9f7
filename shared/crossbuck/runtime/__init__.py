"""What runs a station's logic: the clock, MQTT, pins, the disk and metrics."""
