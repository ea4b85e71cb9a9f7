"""What every Crossbuck station shares: the site, the messages, MQTT, pins and the runner."""

import crossbuck_compat  # noqa: F401
