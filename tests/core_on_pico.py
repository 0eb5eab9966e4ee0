"""Running one of tests/on_board's scripts on the emulated Pico, with only the core installed."""

import subprocess
import sys
import tempfile
from pathlib import Path

from tests.flash_images import write_pico_image
from tests.pico_rig.rig import Pico
from tests.unix_port import ON_BOARD, ROOT

COMPILER = Path(sys.executable).with_name("mpy-cross")


def run_with_core(script):
    """Returns what the script printed."""
    package = ROOT / "firmware/playpipe"
    sources = [package / "__init__.py", *package.glob("core/*.py")]
    names = {source: source.relative_to(package.parent) for source in sources}
    with tempfile.TemporaryDirectory() as scratch:
        root, image = Path(scratch, "root"), Path(scratch, "flash.bin")
        (root / "lib/playpipe/core").mkdir(parents=True)
        for path, name in {**names, ON_BOARD / script: Path(script)}.items():
            target = root / "lib" / name.with_suffix(".mpy")
            subprocess.run([COMPILER, "-march=armv6m", "-o", target, path], check=True)
        write_pico_image(image, root)
        with Pico(image) as pico:
            return pico.execute(f"import {Path(script).stem}").replace("\r\n", "\n")
