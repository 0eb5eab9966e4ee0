"""Puts the drivers that a board file asks for on top of a chip, real or simulated."""

from playpipe.drivers.buttons import PinButtons
from playpipe.drivers.converters import make_battery, make_converter
from playpipe.drivers.ds3231 import Ds3231
from playpipe.drivers.oled import Oled
from playpipe.hardware import Hardware

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.hardware import Board, Chip, Converter


def assemble(board: "Board", chip: "Chip", converter: "Converter | None" = None) -> Hardware:
    """A `converter` that is given takes the place of the board's own ADC."""
    wires, keys = board["i2c"], board["buttons"]
    bus = chip.i2c(wires["bus"], wires["sda"], wires["scl"])
    return Hardware(
        board,
        chip,
        converter or make_converter(board, chip, bus),
        Oled(bus, board["oled"]["address"]),
        PinButtons(chip, keys["up"], keys["down"], keys["ok"]),
        chip.pulse_counter(board["meter"]["gpio"]) if "meter" in board else None,
        Ds3231(bus, board["clock"]["address"]) if "clock" in board else None,
        make_battery(board, chip),
    )
