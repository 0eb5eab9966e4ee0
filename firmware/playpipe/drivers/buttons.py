"""Three push buttons, each from a pulled-up pin to ground."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.hardware import Chip


class PinButtons:
    def __init__(self, chip: "Chip", up_gpio: int, down_gpio: int, ok_gpio: int) -> None:
        self._up = chip.input_pin(up_gpio)
        self._down = chip.input_pin(down_gpio)
        self._ok = chip.input_pin(ok_gpio)

    def held(self) -> int:
        """UP, DOWN and OK are bits 0, 1 and 2."""
        return (self._up.value() | self._down.value() << 1 | self._ok.value() << 2) ^ 7
