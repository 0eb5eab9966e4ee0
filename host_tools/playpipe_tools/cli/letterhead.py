"""The options of every command that writes a PDF. Hand them to `load_letterhead`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

PANEL = "On the page"

SettingsFile = Annotated[
    Path | None,
    typer.Option(
        "--settings",
        metavar="FILE",
        help="The firm's name, address, logo and more. Default: playpipe.toml, if there is one.",
        rich_help_panel=PANEL,
    ),
]
Paper = Annotated[
    Literal["letter", "a4"] | None,
    typer.Option(
        "--paper",
        case_sensitive=False,
        help="Default: A4 for metric units, else Letter.",
        rich_help_panel=PANEL,
    ),
]
Site = Annotated[
    str | None,
    typer.Option("--site", metavar="TEXT", help="The site or project.", rich_help_panel=PANEL),
]
Tester = Annotated[
    str | None,
    typer.Option("--tester", metavar="TEXT", help="Who made the test.", rich_help_panel=PANEL),
]
Witness = Annotated[
    str | None,
    typer.Option("--witness", metavar="TEXT", help="Who watched it.", rich_help_panel=PANEL),
]
Notes = Annotated[
    str | None,
    typer.Option("--notes", metavar="TEXT", help="Anything else to record.", rich_help_panel=PANEL),
]
