"""The calculators' plots, drawn by the commands themselves from the sample files."""

import io
import shlex
from contextlib import chdir, redirect_stdout
from pathlib import Path

from playpipe_tools.cli.main import run

DOCS = Path(__file__).parents[2] / "docs"
COMMANDS = {
    "k-fit": "kfit nozzle-points.csv --diameter 12mm",
    "supply": "supply --static 80psi --residual 60psi --flow 1000gpm "
    "--demand 750gpm --demand-pressure 50psi",
    "pump-curve": "pump-test pump-points.csv --rated-flow 1000gpm --rated-pressure 100psi "
    "--rated-speed 1780",
}


def main():
    for name, line in COMMANDS.items():
        with chdir(DOCS / "examples"), redirect_stdout(io.StringIO()):
            assert run([*shlex.split(line), "--plot", str(DOCS / f"pictures/{name}.png")]) == 0
