"""The settings: their names, defaults and limits."""

from playpipe.core.outlets import Outlet
from playpipe.core.uncertainty import Tolerances

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from playpipe.store.document import Document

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


class Settings:
    """Read them as attributes; write them only through `change`."""

    def __init__(self, document: "Document") -> None:
        self.outlet = Outlet.default()
        self.nozzles: list[Outlet] = []  # the user's own
        self.auto = 1
        self.pressure_unit = "psi"
        self.flow_unit = "gpm"
        self.meter_ul_per_pulse = 0  # 0: no meter
        self.debounce_us = 0
        self.line = 0  # 1: the line transducer is fitted
        self.pitot_kind = self.line_kind = "board"  # "board": as the board file says
        self.pitot_range_pa = self.line_range_pa = 0  # 0: as the board file says
        self.shunt_ohm = 250  # for a 4-20 mA loop
        self.pitot_zero_pa = self.line_zero_pa = 0
        self.pitot_zero_for = self.line_zero_for = 0  # which transducer and curve each zero is for
        self.dim_s = 60
        self.sleep_s = 180
        self.utc_offset_min = 0
        self.low_pitot_pa = 68_948  # 10 psi
        self.least_drop_percent = 10
        self.target_pa = 137_895  # 20 psi
        self.calibration_months = 12
        usual = Tolerances()
        self.gauge_tolerance_pa = usual.gauge_pa
        self.bore_tolerance_um = usual.bore_um
        self.cd_tolerance_ppm = usual.cd_ppm
        self.meter_tolerance_ppm = usual.meter_ppm

        self.document = document
        self.revision = 0  # rises with each change, so that users of a setting can notice
        self._stored: dict[str, Any] = document.load(checked) or {}
        self._apply(checked(self._stored))

    def change(self, changes: "dict[str, Any]") -> None:
        """Check them all, write them to flash, and only then put them in force.

        Values are in their stored form: an outlet is `Outlet.fields()`.
        """
        values = checked(changes)
        stored = self._stored.copy()
        stored.update(changes)
        if stored != self._stored:
            self.document.save(stored)
            self._stored = stored
            self._apply(values)

    def stored_form(self, name: str) -> "Any":
        if name == "outlet":
            return self.outlet.fields()
        if name == "nozzles":
            return [nozzle.fields() for nozzle in self.nozzles]
        return getattr(self, name)

    def tolerances(self) -> Tolerances:
        return Tolerances(
            self.gauge_tolerance_pa,
            self.bore_tolerance_um,
            self.cd_tolerance_ppm,
            self.meter_tolerance_ppm,
        )

    def _apply(self, values: "dict[str, Any]") -> None:
        for name, value in values.items():
            setattr(self, name, value)
        self.revision += 1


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
