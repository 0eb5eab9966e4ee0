"""A record, and a reading. Each is built with keywords; a field with no default must be given.

Each `LAYOUT` is the stored order of the fields, so none may change within a format. The letter is
the type: number, optional number, boolean, text, list of numbers, or outlet.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from playpipe.core.outlets import Outlet

    Layout = tuple[tuple[str, str], ...]

AUTO, BUTTON, COMMAND = 0, 1, 2  # what triggered a reading

_HEADER = (
    ("id", "n"), ("time_s", "?"), ("utc_offset_min", "n"), ("power_on", "n"), ("uptime_s", "n"),
    ("firmware", "t"), ("doubts", "n"),
)  # fmt: skip


class Record:
    KIND = 0
    IS_TEST = False
    LAYOUT: "Layout" = ()

    id: int = 0  # 0 until it is saved
    time_s: int | None = None  # Unix time; None if the clock was unset
    utc_offset_min: int = 0
    power_on: int = 0  # the id that was next when the gauge was switched on
    uptime_s: int = 0
    firmware: str = ""
    doubts: int = 0

    def __init__(self, **fields: "Any") -> None:
        for name, code in self.layout():
            if name in fields:
                setattr(self, name, fields.pop(name))
            elif code == "l":
                setattr(self, name, [])
            elif not hasattr(self, name):
                raise TypeError(f"{name} is missing")
        if fields:
            raise TypeError(f"there is no field called {min(fields)}")

    @classmethod
    def layout(cls) -> "Layout":
        """Each field's name and type letter, in stored order."""
        return _HEADER + cls.LAYOUT

    def fields(self) -> "dict[str, Any]":
        """Every field as plain data; an outlet is `Outlet.fields()`."""
        return {
            name: getattr(self, name).fields() if code == "o" else getattr(self, name)
            for name, code in self.layout()
        }

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.fields() == other.fields()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.fields()})"


class Reading(Record):
    """One steady jet, with all that is needed to work its flow out again."""

    KIND = 0x52  # R
    LAYOUT = (
        ("trigger", "n"), ("raw_pa", "?"), ("zero_pa", "n"), ("pitot_pa", "?"), ("spread_pa", "?"),
        ("scatter_pa", "?"), ("duration_ms", "n"), ("outlet", "o"), ("pumper_ppm", "n"),
        ("flow_ml_min", "?"), ("flow_u95_ml_min", "?"), ("meter_ml_min", "?"),
        ("meter_ul_per_pulse", "?"), ("measured_cd_ppm", "?"), ("cd_u95_ppm", "?"),
        ("line_pa", "?"), ("calibration_number", "?"), ("calibration_date", "?"),
        ("pressure_unit", "t"), ("flow_unit", "t"),
    )  # fmt: skip

    trigger: int = AUTO
    raw_pa: int | None = None  # by the transducer's nominal curve, before calibration and zero
    zero_pa: int = 0
    pitot_pa: int | None = None
    spread_pa: int | None = None
    scatter_pa: int | None = None  # the 95 % half-width of the mean
    duration_ms: int = 0
    outlet: "Outlet"
    pumper_ppm: int = 1_000_000
    flow_ml_min: int | None = None
    flow_u95_ml_min: int | None = None
    meter_ml_min: int | None = None
    meter_ul_per_pulse: int | None = None
    measured_cd_ppm: int | None = None
    cd_u95_ppm: int | None = None
    line_pa: int | None = None
    calibration_number: int | None = None
    calibration_date: int | None = None  # YYYYMMDD
    pressure_unit: str = "psi"  # what the screen showed
    flow_unit: str = "gpm"
