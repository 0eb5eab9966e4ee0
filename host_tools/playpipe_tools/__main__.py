"""`python -m playpipe_tools`, for where the `playpipe` script is not on the PATH."""

from playpipe_tools.cli.main import main

main()
