"""A calibration: for each transducer, a curve from its raw pressure to the true one.

The stored form is `{"issued": 3, "pitot": CURVE, "line": CURVE}`, and either curve may be absent.
Each has its own number and date, so that calibrating one transducer never makes the other look
fresh. `issued` is the highest number yet given out, which a restore does not lower.
"""

from playpipe.core.doubts import CALIBRATION_STALE, UNCALIBRATED
from playpipe.sensing.block import scale

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MAX_KNOTS = 17
MAX_TEXT_BYTES = 64
MAX_NUMBER = 65_535
_MAX_PA = 12_000_000


class Curve:
    """Straight lines between knots; the first and the last go on beyond the ends."""

    def __init__(self, stored: "Any") -> None:
        if not isinstance(stored, dict) or not isinstance(stored.get("transducer"), list):
            raise ValueError("a curve must name its transducer")
        self.transducer: list[Any] = stored["transducer"]
        self.number = _whole(stored.get("number"), "number", 1, MAX_NUMBER)
        self.date = _date(stored.get("date"))
        self.reference = _text(stored, "reference")
        self.technician = _text(stored, "technician")
        # An ADC's offset does not follow the supply, so the ratio leaves a little of the supply in.
        self.supply_mv = _whole(stored.get("supply_mv"), "supply_mv", 0, 6000)
        self.pa_per_v = _whole(stored.get("pa_per_v"), "pa_per_v", -150_000, 150_000)
        self.raw_pa = _knots(stored, "raw_pa")
        self.true_pa = _knots(stored, "true_pa")
        _check_slopes(self.raw_pa, self.true_pa)

    def true_from(self, raw_pa: int, supply_mv: int) -> int:
        """Allocates nothing."""
        return _along(raw_pa - self._drift_pa(supply_mv), self.raw_pa, self.true_pa)

    def raw_from(self, true_pa: int, supply_mv: int) -> int:
        return _along(true_pa, self.true_pa, self.raw_pa) + self._drift_pa(supply_mv)

    def _drift_pa(self, supply_mv: int) -> int:
        return (min(supply_mv, 6000) - self.supply_mv) * self.pa_per_v // 1000


class Calibration:
    def __init__(self, stored: "dict[str, Any]") -> None:
        if not isinstance(stored, dict) or not ("pitot" in stored or "line" in stored):
            raise ValueError("a calibration needs a pitot or a line curve")
        self.stored = stored
        self.issued = _whole(stored.get("issued"), "issued", 1, MAX_NUMBER)
        self.pitot = Curve(stored["pitot"]) if "pitot" in stored else None
        self.line = Curve(stored["line"]) if "line" in stored else None
        self.number = self.pitot.number if self.pitot else 0
        self.date = self.pitot.date if self.pitot else 0

    def doubts(self, today: "int | None", months: int) -> int:
        """Of the pitot curve. Dates are YYYYMMDD; with no date, or 0 months, it never expires."""
        if not self.pitot:
            return UNCALIBRATED
        if today is None or not months:
            return 0
        month = self.date // 100 % 100 - 1 + months
        due = (self.date // 10_000 + month // 12) * 10_000 + (month % 12 + 1) * 100
        return CALIBRATION_STALE if today > due + self.date % 100 else 0


def _along(x: int, xs: "list[int]", ys: "list[int]") -> int:
    end = 1
    last = len(xs) - 1
    while end < last and x > xs[end]:
        end += 1
    start = end - 1
    return ys[start] + scale(x - xs[start], ys[end] - ys[start], xs[end] - xs[start])


def _whole(value: "Any", name: str, least: int, most: int) -> int:
    if type(value) is not int or not least <= value <= most:
        raise ValueError(f"{name} must be a whole number from {least} to {most}")
    return value


def _date(value: "Any") -> int:
    date = _whole(value, "date", 2000_01_01, 2999_12_31)
    if not (1 <= date // 100 % 100 <= 12 and 1 <= date % 100 <= 31):
        raise ValueError("date must be YYYYMMDD")
    return date


def _text(stored: "dict[str, Any]", name: str) -> str:
    text = stored.get(name)
    if not isinstance(text, str) or len(text.encode()) > MAX_TEXT_BYTES:
        raise ValueError(f"{name} must be text of at most {MAX_TEXT_BYTES} bytes")
    return text


def _knots(stored: "dict[str, Any]", name: str) -> "list[int]":
    knots = stored.get(name)
    if not isinstance(knots, list) or not 2 <= len(knots) <= MAX_KNOTS:
        raise ValueError(f"{name} must list 2 to {MAX_KNOTS} pressures")
    return [_whole(knot, name, -_MAX_PA, _MAX_PA) for knot in knots]


def _check_slopes(raw_pa: "list[int]", true_pa: "list[int]") -> None:
    if len(raw_pa) != len(true_pa):
        raise ValueError("raw_pa and true_pa must be as long as each other")
    for end in range(1, len(raw_pa)):
        run = raw_pa[end] - raw_pa[end - 1]
        rise = true_pa[end] - true_pa[end - 1]
        if run <= 0 or rise <= 0:
            raise ValueError("the curve must rise all the way")
        if 4 * rise > 5 * run or 4 * run > 5 * rise:
            raise ValueError("the curve's slope must stay between 0.8 and 1.25")
