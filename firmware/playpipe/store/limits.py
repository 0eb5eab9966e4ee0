"""What each setting may be. A board holds this only while it loads or changes the settings."""

from playpipe.core.outlets import Outlet

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MAX_NAME_BYTES = 24
MAX_NOZZLES = 12

# name: (least, most). Where 0 is allowed for a limit or a delay, it turns that rule off.
RANGES = {
    "auto": (0, 1),
    "meter_ul_per_pulse": (0, 1_000_000_000),
    "debounce_us": (0, 50_000),
    "line": (0, 1),
    "pitot_range_pa": (0, 10_000_000),
    "line_range_pa": (0, 10_000_000),
    "shunt_ohm": (10, 500),
    "pitot_zero_pa": (-1_000_000, 1_000_000),
    "line_zero_pa": (-1_000_000, 1_000_000),
    "pitot_zero_for": (0, 0x3FFFFFFF),
    "line_zero_for": (0, 0x3FFFFFFF),
    "dim_s": (0, 86_400),
    "sleep_s": (0, 86_400),
    "utc_offset_min": (-720, 840),
    "low_pitot_pa": (0, 1_000_000),
    "least_drop_percent": (0, 90),
    "target_pa": (0, 1_000_000),
    "calibration_months": (0, 120),
    "gauge_tolerance_pa": (0, 1_000_000),
    "bore_tolerance_um": (0, 10_000),
    "cd_tolerance_ppm": (0, 500_000),
    "meter_tolerance_ppm": (0, 500_000),
}
_CHOICES = {
    "pressure_unit": ("psi", "kPa", "bar"),
    "flow_unit": ("gpm", "L/min", "L/s"),
    "pitot_kind": ("board", "ratiometric", "loop"),
    "line_kind": ("board", "ratiometric", "loop"),
}


def names() -> list[str]:
    return list(RANGES) + list(_CHOICES) + ["outlet", "nozzles"]


def checked(stored: "dict[str, Any]") -> "dict[str, Any]":
    if not isinstance(stored, dict):
        raise ValueError("settings must be an object")
    return {name: _checked_value(name, value) for name, value in stored.items()}


def _checked_value(name: str, value: "Any") -> "Any":
    if name in RANGES:
        least, most = RANGES[name]
        if type(value) is not int or not least <= value <= most:
            raise ValueError(f"{name} must be a whole number from {least} to {most}")
        return value
    if name in _CHOICES:
        if value not in _CHOICES[name]:
            raise ValueError(f"{name} must be one of: {', '.join(_CHOICES[name])}")
        return value
    if name == "outlet":
        return _outlet(value)
    if name == "nozzles":
        if not isinstance(value, list) or len(value) > MAX_NOZZLES:
            raise ValueError(f"the gauge holds at most {MAX_NOZZLES} nozzles of your own")
        return [_outlet(fields) for fields in value]
    raise ValueError(f"there is no setting called {name}")


def _outlet(fields: "Any") -> Outlet:
    if not isinstance(fields, list) or [type(field) for field in fields] != [str] + [int] * 4:
        raise ValueError("an outlet is [name, kind, bore_um, cd_ppm, k_ml_min]")
    if len(fields[0].encode()) > MAX_NAME_BYTES:
        raise ValueError(f"an outlet's name may have at most {MAX_NAME_BYTES} bytes")
    return Outlet(*fields)
