"""The calculators, as a library. What the gauge also shows comes from `playpipe.core`."""
