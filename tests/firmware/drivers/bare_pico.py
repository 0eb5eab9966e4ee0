"""An emulated Pico with the firmware in its /lib, and no gauge running."""

import functools
import tempfile
from pathlib import Path

from tests.flash_images import compile_firmware, write_pico_image
from tests.pico_rig.rig import Pico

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
    compile_firmware(lib)
    write_pico_image(Path(folder.name, "flash.bin"), lib.parent)
    return folder


def bare_pico():
    return Pico(Path(_image_folder().name, "flash.bin"))


def run(pico, source):
    """Run it at the REPL, where names outlive it; return the words that it printed."""
    printed = pico.execute(source)
    assert "Traceback" not in printed, printed
    return printed.split()
