"""A nozzle against the meter: its Cd at each steady pressure, or its K from a run of pressures."""

from playpipe.core import doubts
from playpipe.core.fixed import divide
from playpipe.core.kfit import fit_k
from playpipe.core.outlets import Outlet
from playpipe.field.draft import Draft
from playpipe.store.results import CD_RUN, K_RUN, NozzleTest

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from playpipe.instrument import Instrument
    from playpipe.store.records import Reading

MAX_POINTS = 20
K_PRESSURES_PA = (200_000, 250_000, 300_000, 350_000, 400_000, 450_000, 500_000, 550_000, 600_000)
NEAR_PA = 15_000  # the fit uses the pressure as measured, so the valve need only come near
_CALIBRATION = doubts.UNCALIBRATED | doubts.CALIBRATION_STALE


class NozzleRun(Draft):
    def __init__(self, instrument: "Instrument") -> None:
        super().__init__(instrument)
        self.outlet = instrument.settings.outlet
        self.points: list[Reading] = []

    @property
    def complete(self) -> bool:
        return len(self.points) >= MAX_POINTS

    def drop_last(self) -> None:
        self.points.pop()
        self.keep()

    def readings(self) -> "list[Reading]":
        return self.points

    def stored(self) -> "dict[str, Any]":
        return {"outlet": self.outlet.fields(), "ids": [point.id for point in self.points]}

    def restore(self, stored: "dict[str, Any]") -> None:
        self.outlet = Outlet(*stored["outlet"])
        self.points = [point for point in map(self.reading, stored["ids"]) if point]

    def result(self) -> NozzleTest:
        raise NotImplementedError

    def _test(self, method: int, inherited: int) -> NozzleTest:
        settings = self.instrument.settings
        test = NozzleTest(
            method=method,
            outlet=self.outlet,
            reading_ids=[point.id for point in self.points],
            pressure_unit=settings.pressure_unit,
            flow_unit=settings.flow_unit,
        )
        for point in self.points:
            test.doubts |= point.doubts & inherited
        return test


class CdRun(NozzleRun):
    KIND = "cd"

    def result(self) -> NozzleTest:
        test = self._test(
            CD_RUN, _CALIBRATION | doubts.IMPOSSIBLE_CD | doubts.LOW_PITOT | doubts.BRIEF
        )
        total_ppm = sum([point.measured_cd_ppm or 0 for point in self.points])
        test.mean_cd_ppm = divide(total_ppm, len(self.points))
        return test

    def _take(self, reading: "Reading") -> bool:
        if self.complete or reading.measured_cd_ppm is None or reading.outlet != self.outlet:
            return False
        self.points.append(reading)
        return True


class KRun(NozzleRun):
    """The inlet pressure is the line transducer's if that is on, else the pitot transducer's."""

    KIND = "k"

    def __init__(self, instrument: "Instrument") -> None:
        super().__init__(instrument)
        self.on_line = bool(instrument.settings.line)
        self.step = 0  # in K_PRESSURES_PA

    @property
    def complete(self) -> bool:
        return self.step >= len(K_PRESSURES_PA)

    @property
    def wanted_pa(self) -> int:
        return K_PRESSURES_PA[self.step]

    def inlet_pa(self, reading: "Reading") -> int:
        return (reading.line_pa if self.on_line else reading.pitot_pa) or 0

    def skip(self) -> None:
        self.step += 1
        self.keep()

    def drop_last(self) -> None:
        """That pressure is asked for again."""
        pa = self.inlet_pa(self.points[-1])
        self.step = min([(abs(each - pa), step) for step, each in enumerate(K_PRESSURES_PA)])[1]
        super().drop_last()

    def result(self) -> NozzleTest:
        test = self._test(K_RUN, _CALIBRATION)
        fit = fit_k([(self.inlet_pa(point), point.meter_ml_min or 0) for point in self.points])
        test.inlet_pa = [self.inlet_pa(point) for point in self.points]
        test.k_ml_min, test.k_u95_ml_min = fit.k_ml_min, fit.k_u95_ml_min
        if not fit.follows_root:
            test.doubts |= doubts.NOT_SQUARE_ROOT
        return test

    def stored(self) -> "dict[str, Any]":
        stored = super().stored()
        stored.update(on_line=self.on_line, step=self.step)
        return stored

    def restore(self, stored: "dict[str, Any]") -> None:
        super().restore(stored)
        self.on_line, self.step = stored["on_line"], stored["step"]

    def _take(self, reading: "Reading") -> bool:
        """The mean may lie a little further off than the live value that let it be saved."""
        if self.complete or not reading.meter_ml_min:
            return False
        unsteady = reading.doubts & doubts.UNSTEADY and not self.on_line
        if unsteady or abs(self.inlet_pa(reading) - self.wanted_pa) > NEAR_PA * 3 // 2:
            return False
        self.points.append(reading)
        self.step += 1
        return True
