"""Running one of tests/on_board's scripts on the emulated Pico, with no gauge running."""

from tests.firmware.drivers.bare_pico import bare_pico
from tests.unix_port import ON_BOARD


def run_with_core(script):
    """Returns what the script printed."""
    with bare_pico() as pico:
        return pico.execute((ON_BOARD / script).read_text()).replace("\r\n", "\n")
