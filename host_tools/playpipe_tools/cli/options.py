"""The options that many commands share."""

from typing import Annotated, Literal

import typer

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object, unrounded.")]
UnitSystem = Annotated[
    Literal["us", "metric"] | None,
    typer.Option("--units", case_sensitive=False, help="Units of the output for people."),
]
Port = Annotated[
    str | None,
    typer.Option(
        "--port",
        metavar="PORT",
        help="A serial device, or sim:DIR for a simulated gauge. Without it, the gauge is found.",
    ),
]
Timeout = Annotated[
    float | None,
    typer.Option(
        "--timeout",
        metavar="SECONDS",
        help="How long any one reply or reboot may take. Default: PLAYPIPE_TIMEOUT, or 10.",
    ),
]
