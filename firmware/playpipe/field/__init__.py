"""The field tests: their steps and results, apart from how they are shown."""
