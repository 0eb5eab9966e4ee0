"""Simulated hardware. It keeps to MicroPython's subset, so the unix port runs it too."""
