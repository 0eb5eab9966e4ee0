"""From volts and pulses to pressure, steadiness and metered flow."""
