"""What the OLED shows, and what the three buttons do."""
