"""The settings: their names and defaults."""

from playpipe.core.outlets import Outlet

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from playpipe.core.uncertainty import Tolerances
    from playpipe.store.document import Document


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
        usual = _tolerances()
        self.gauge_tolerance_pa = usual.gauge_pa
        self.bore_tolerance_um = usual.bore_um
        self.cd_tolerance_ppm = usual.cd_ppm
        self.meter_tolerance_ppm = usual.meter_ppm

        self.document = document
        self.revision = 0  # rises with each change, so that users of a setting can notice
        self._stored: dict[str, Any] = document.load(checked) or {}
        self._apply(checked(self._stored) if self._stored else {})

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

    def tolerances(self) -> "Tolerances":
        return _tolerances(
            self.gauge_tolerance_pa,
            self.bore_tolerance_um,
            self.cd_tolerance_ppm,
            self.meter_tolerance_ppm,
        )

    def _apply(self, values: "dict[str, Any]") -> None:
        for name, value in values.items():
            setattr(self, name, value)
        self.revision += 1


def _tolerances(*each: int) -> "Tolerances":
    from playpipe.core.uncertainty import Tolerances  # a board holds it only around a save

    return Tolerances(*each)


def checked(stored: "dict[str, Any]") -> "dict[str, Any]":
    from playpipe.store import limits

    return limits.checked(stored)
