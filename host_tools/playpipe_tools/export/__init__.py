"""Exports: the records of any number of gauges, in the formats that users keep."""
