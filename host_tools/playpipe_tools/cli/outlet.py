"""The options that describe an outlet."""

from typing import Annotated

import typer

PANEL = "The outlet"

Diameter = Annotated[
    str | None, typer.Option(metavar="D", rich_help_panel=PANEL, help="The bore: 1.75in, 19mm.")
]
Cd = Annotated[
    str | None,
    typer.Option(
        "--cd",
        metavar="C",
        rich_help_panel=PANEL,
        help="The bore's discharge coefficient. Without it, flows are theoretical.",
    ),
]
Nozzle = Annotated[
    str | None,
    typer.Option(metavar="NAME", rich_help_panel=PANEL, help="One from `playpipe nozzles`."),
]
KMetric = Annotated[
    str | None, typer.Option(metavar="K", rich_help_panel=PANEL, help="K in L/min/√bar.")
]
KUs = Annotated[str | None, typer.Option(metavar="K", rich_help_panel=PANEL, help="K in gpm/√psi.")]
Pumper = Annotated[
    bool,
    typer.Option(
        "--pumper",
        rich_help_panel=PANEL,
        help="A bare outlet of 4 in or more, which does not run full: apply the pumper factor.",
    ),
]
