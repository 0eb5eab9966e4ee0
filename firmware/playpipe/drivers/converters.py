"""Picks the drivers for the board's analog inputs. Only the ADC that is fitted is imported."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.hardware import AnalogPin, Battery, Board, Bus, Chip, Converter


def make_converter(board: "Board", chip: "Chip", bus: "Bus") -> "Converter":
    adc = board["adc"]
    # An input that is not wired reads the pitot's instead, and its value goes unused.
    inputs = [(board.get(name) or board["pitot"])["input"] for name in ("pitot", "supply", "line")]
    if adc["kind"] == "ads1115":
        from playpipe.drivers.adc_ads1115 import Ads1115

        return Ads1115(bus, adc["address"], inputs)
    pins = [chip.analog_pin(gpio) for gpio in inputs]
    if adc["kind"] == "esp32":
        from playpipe.drivers.adc_esp32 import Esp32Adc

        return Esp32Adc(pins, board["chip"])
    from playpipe.drivers.adc_rp2040 import Rp2040Adc

    return Rp2040Adc(pins)


def make_battery(board: "Board", chip: "Chip") -> "Battery | None":
    part = board.get("battery")
    if not part:
        return None
    return _Battery(chip.analog_pin(part["gpio"]), part["divider_ohm"], board["chip"] != "rp2040")


class _Battery:
    """For display only, so one plain conversion will do."""

    def __init__(self, pin: "AnalogPin", divider_ohm: "list[int]", has_read_uv: bool) -> None:
        self._pin = pin
        self._gain_permille = sum(divider_ohm) * 1000 // divider_ohm[1]
        self._has_read_uv = has_read_uv

    def read_mv(self) -> int:
        pin = self._pin
        try:
            pin_mv = pin.read_uv() // 1000 if self._has_read_uv else pin.read_u16() * 3300 >> 16
        except OSError:  # an ESP32's conversion can fail
            return 0
        return pin_mv * self._gain_permille // 1000
