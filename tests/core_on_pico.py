"""Running one of tests/on_board's scripts on the emulated Pico, with only the core installed."""

import tempfile
from pathlib import Path

from playpipe_tools.install.bundle import precompile
from tests.flash_images import write_pico_image
from tests.pico_rig.rig import Pico
from tests.unix_port import ON_BOARD, ROOT


def run_with_core(script):
    """The core is compiled as `install` compiles it. Returns what the script printed."""
    package = ROOT / "firmware/playpipe"
    with tempfile.TemporaryDirectory() as scratch:
        root, image = Path(scratch, "root"), Path(scratch, "flash.bin")
        (root / "lib/playpipe/core").mkdir(parents=True)
        for source in [package / "__init__.py", *package.glob("core/*.py")]:
            name = source.relative_to(package.parent)
            compiled = precompile(source, name.as_posix(), "armv6m")
            (root / "lib" / name.with_suffix(".mpy")).write_bytes(compiled)
        write_pico_image(image, root)
        with Pico(image) as pico:
            return pico.execute((ON_BOARD / script).read_text()).replace("\r\n", "\n")
