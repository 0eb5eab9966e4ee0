"""The chips. Nothing outside this folder imports `machine`."""
