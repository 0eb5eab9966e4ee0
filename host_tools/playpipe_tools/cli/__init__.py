"""The `playpipe` command: a thin layer on the library, one module a command."""
