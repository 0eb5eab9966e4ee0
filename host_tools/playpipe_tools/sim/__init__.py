"""The shipped firmware on simulated hardware, in virtual time."""
