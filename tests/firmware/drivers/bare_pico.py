"""An emulated Pico with the drivers in its /lib, and no gauge running."""

import functools
import subprocess
import sys
import tempfile
from pathlib import Path

from playpipe_tools.adafruit import driver_files
from playpipe_tools.resources import FIRMWARE_PACKAGE
from tests.flash_images import write_pico_image
from tests.pico_rig.rig import Pico

_MODULES = """hardware core/native core/ticks sensing/meter store/errors store/files
drivers/buttons drivers/oled drivers/port drivers/rp2 drivers/usb"""
PRELUDE = """
import gc, micropython, time
from playpipe.drivers.port import this_chip
chip = this_chip()
"""


@functools.cache
def _image_folder():
    """The cache keeps the folder alive until the tests end."""
    folder = tempfile.TemporaryDirectory()
    lib = Path(folder.name, "root", "lib")
    sources = {f"playpipe/{name}.py": FIRMWARE_PACKAGE / f"{name}.py" for name in _MODULES.split()}
    for name, source in (sources | driver_files()).items():
        target = (lib / name).with_suffix(".mpy")
        target.parent.mkdir(parents=True, exist_ok=True)
        compiler = Path(sys.executable).with_name("mpy-cross")
        subprocess.run([compiler, "-march=armv6m", "-s", name, "-o", target, source], check=True)
    write_pico_image(Path(folder.name, "flash.bin"), lib.parent)
    return folder


def bare_pico():
    return Pico(Path(_image_folder().name, "flash.bin"))


def run(pico, source):
    """Run it at the REPL, where names outlive it; return the words that it printed."""
    printed = pico.execute(source)
    assert "Traceback" not in printed, printed
    return printed.split()
