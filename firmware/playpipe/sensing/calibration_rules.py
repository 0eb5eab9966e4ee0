"""What a stored calibration must look like. A board holds this only while it loads one."""

from playpipe.core.native import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MAX_KNOTS = 17
MAX_TEXT_BYTES = 64
MAX_NUMBER = 65_535
_MAX_PA = const(12_000_000)


def check(stored: "Any") -> None:
    if not isinstance(stored, dict) or not ("pitot" in stored or "line" in stored):
        raise ValueError("a calibration needs a pitot or a line curve")
    _whole(stored.get("issued"), "issued", 1, MAX_NUMBER)
    for name in ("pitot", "line"):
        if name in stored:
            _check_curve(stored[name])


def _check_curve(stored: "Any") -> None:
    if not isinstance(stored, dict) or not isinstance(stored.get("transducer"), list):
        raise ValueError("a curve must name its transducer")
    _whole(stored.get("number"), "number", 1, MAX_NUMBER)
    date = _whole(stored.get("date"), "date", 2000_01_01, 2999_12_31)
    if not (1 <= date // 100 % 100 <= 12 and 1 <= date % 100 <= 31):
        raise ValueError("date must be YYYYMMDD")
    for name in ("reference", "technician"):
        text = stored.get(name)
        if not isinstance(text, str) or len(text.encode()) > MAX_TEXT_BYTES:
            raise ValueError(f"{name} must be text of at most {MAX_TEXT_BYTES} bytes")
    _whole(stored.get("supply_mv"), "supply_mv", 0, 6000)
    _whole(stored.get("pa_per_v"), "pa_per_v", -150_000, 150_000)
    _check_slopes(_knots(stored, "raw_pa"), _knots(stored, "true_pa"))


def _whole(value: "Any", name: str, least: int, most: int) -> int:
    if type(value) is not int or not least <= value <= most:
        raise ValueError(f"{name} must be a whole number from {least} to {most}")
    return value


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
