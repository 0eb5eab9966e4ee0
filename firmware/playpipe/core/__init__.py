"""Fixed-point hydraulics: integers in, integers out, no I/O."""
