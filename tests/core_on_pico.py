"""Running one of tests/on_board's scripts on the emulated Pico, with no gauge running."""

import tempfile
from pathlib import Path

from tests.flash_images import compile_firmware, write_pico_image
from tests.pico_rig.rig import Pico
from tests.unix_port import ON_BOARD


def run_with_core(script):
    """Returns what the script printed."""
    with tempfile.TemporaryDirectory() as scratch:
        root, image = Path(scratch, "root"), Path(scratch, "flash.bin")
        compile_firmware(root / "lib")
        write_pico_image(image, root)
        with Pico(image) as pico:
            return pico.execute((ON_BOARD / script).read_text()).replace("\r\n", "\n")
