"""p-Cycle design for survivable optical networks."""

__version__ = "0.1.0"
