"""The records besides readings: finished tests, and notes about other records."""

from playpipe.store.records import Record

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.core.outlets import Outlet

CD_RUN, K_RUN = 0, 1  # a nozzle test's method


class HydrantTest(Record):
    """A flow test of the main; its outlets are the readings that it names."""

    KIND = 0x48  # H
    IS_TEST = True
    LAYOUT = (
        ("hydrant", "t"), ("address", "t"), ("latitude_e6", "?"), ("longitude_e6", "?"),
        ("static_pa", "n"), ("residual_pa", "n"), ("static_keyed", "b"), ("residual_keyed", "b"),
        ("reading_ids", "l"), ("flow_ml_min", "n"), ("flow_u95_ml_min", "?"), ("target_pa", "n"),
        ("available_ml_min", "?"), ("available_u95_ml_min", "?"), ("gauge_tolerance_pa", "?"),
        ("pressure_unit", "t"), ("flow_unit", "t"),
    )  # fmt: skip

    hydrant: str
    address: str = ""
    latitude_e6: int | None = None
    longitude_e6: int | None = None
    static_pa: int
    residual_pa: int
    static_keyed: bool = True  # False: from the line transducer
    residual_keyed: bool = True
    reading_ids: list[int]
    flow_ml_min: int
    flow_u95_ml_min: int | None = None
    target_pa: int
    available_ml_min: int | None = None
    available_u95_ml_min: int | None = None
    gauge_tolerance_pa: int | None = None
    pressure_unit: str = "psi"
    flow_unit: str = "gpm"


class NozzleTest(Record):
    """A nozzle against the meter: its Cd at several pressures, or its K."""

    KIND = 0x4E  # N
    IS_TEST = True
    LAYOUT = (
        ("method", "n"), ("outlet", "o"), ("reading_ids", "l"), ("inlet_pa", "l"),
        ("k_ml_min", "?"), ("k_u95_ml_min", "?"), ("mean_cd_ppm", "?"), ("pressure_unit", "t"),
        ("flow_unit", "t"),
    )  # fmt: skip

    method: int
    outlet: "Outlet"
    reading_ids: list[int]
    inlet_pa: list[int]  # of a K run: one for each reading
    k_ml_min: int | None = None
    k_u95_ml_min: int | None = None
    mean_cd_ppm: int | None = None
    pressure_unit: str = "psi"
    flow_unit: str = "gpm"


class Void(Record):
    """Strikes out an earlier record, which stays in the log."""

    KIND = 0x56  # V
    LAYOUT = (("target_id", "n"),)

    target_id: int


class ClockSet(Record):
    """It was `time_s` at `uptime_s`, which dates the undated records of the same `power_on`."""

    KIND = 0x43  # C
