"""Prometheus metrics. They are plain samples until served, so a centre can pass them on."""

from crossbuck.runtime.metrics.families import CONTENT_TYPE, FAMILIES, Sample, render
from crossbuck.runtime.metrics.lag import LoopLag

__all__ = ["CONTENT_TYPE", "FAMILIES", "LoopLag", "Sample", "render"]
