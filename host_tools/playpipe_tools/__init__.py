"""The host side of Playpipe."""
