"""The files that a board needs, precompiled for its processor."""

import json
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import mpy_cross

from playpipe_tools.adafruit import driver_files
from playpipe_tools.errors import GaugeError
from playpipe_tools.resources import FIRMWARE_MAIN, FIRMWARE_PACKAGE

ARCHITECTURES = {"rp2040": "armv6m", "esp32": "xtensawin", "esp32s3": "xtensawin"}
MPY_VERSION = (6, 3)  # what every MicroPython from 1.23 on loads

PACKAGE = "/lib/playpipe"
MAIN = "/main.py"

# The rest of a board file is for people, and would only slow the boot.
_FOR_PEOPLE = ("title", "parts", "notes")


def bundle(board: Mapping[str, Any]) -> dict[str, bytes]:
    """Path on the board -> content."""
    sources = dict(driver_files())
    for source in FIRMWARE_PACKAGE.rglob("*.py"):
        sources[source.relative_to(FIRMWARE_PACKAGE.parent).as_posix()] = source
    architecture = ARCHITECTURES[board["chip"]]
    files = {
        f"/lib/{name.removesuffix('.py')}.mpy": precompile(source, name, architecture)
        for name, source in sorted(sources.items())
    }
    wiring = {key: value for key, value in board.items() if key not in _FOR_PEOPLE}
    files["/board.json"] = json.dumps(wiring, separators=(",", ":"), ensure_ascii=False).encode()
    files[MAIN] = FIRMWARE_MAIN.read_bytes()
    return files


def precompile(source: Path, name: str, architecture: str) -> bytes:
    """`name` is what a traceback on the board will call the file."""
    with tempfile.TemporaryDirectory() as folder:
        compiled = Path(folder, "module.mpy")
        arguments = [f"-march={architecture}", "-s", name, "-o", str(compiled), str(source)]
        process = mpy_cross.run(*arguments, stderr=subprocess.PIPE, text=True)
        _, complaint = process.communicate()
        if process.returncode:
            raise GaugeError(f"mpy-cross could not compile {name}: {' '.join(complaint.split())}")
        return compiled.read_bytes()
