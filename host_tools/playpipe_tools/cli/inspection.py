"""The options that `survey` and `pump-test` share."""

from pathlib import Path
from typing import Annotated

import typer

from playpipe_tools.cli import letterhead, outlet

Cd = Annotated[
    str | None,
    typer.Option("--cd", metavar="C", rich_help_panel=outlet.PANEL, help="The Cd of that bore."),
]
Pdf = Annotated[
    Path | None,
    typer.Option(
        "--out", metavar="FILE", rich_help_panel=letterhead.PANEL, help="Write a report, as PDF."
    ),
]
