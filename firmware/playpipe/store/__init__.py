"""What the gauge keeps in flash, safe against a power cut at any moment."""
