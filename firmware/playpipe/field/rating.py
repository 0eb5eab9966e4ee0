"""What a hydrant test says of the main, and what is doubtful in it."""

from playpipe.core import doubts, supply
from playpipe.core.uncertainty import Tolerances, available_u95_ml_min

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.store.records import Reading
    from playpipe.store.results import HydrantTest
    from playpipe.store.settings import Settings

CLASS_PA = 137_895  # 20 psi: classes go by the flow at this pressure, whatever the target is
INHERITED = (
    doubts.UNSTEADY
    | doubts.BRIEF
    | doubts.LOW_PITOT
    | doubts.UNCALIBRATED
    | doubts.CALIBRATION_STALE
)


def flow_at(test: "HydrantTest", target_pa: int) -> tuple[int, int]:
    """The available flow and its ±. A main that is no higher than the target gives nothing."""
    if target_pa >= test.static_pa:
        return 0, 0
    static_pa, residual_pa, flow_ml_min = test.static_pa, test.residual_pa, test.flow_ml_min
    tolerances = Tolerances(gauge_pa=test.gauge_tolerance_pa or 0)
    return (
        supply.available_ml_min(static_pa, residual_pa, flow_ml_min, target_pa),
        available_u95_ml_min(
            static_pa, residual_pa, flow_ml_min, test.flow_u95_ml_min or 0, target_pa, tolerances
        ),
    )


def classes(test: "HydrantTest") -> list[str]:
    """The class, then those at the low and the high end of the 95 % interval."""
    ml_min, u95_ml_min = test.available_ml_min or 0, test.available_u95_ml_min or 0
    if test.target_pa != CLASS_PA:
        ml_min, u95_ml_min = flow_at(test, CLASS_PA)
    return [supply.hydrant_class(ml_min + side * u95_ml_min) for side in (0, -1, 1)]


def rate(test: "HydrantTest", readings: "list[Reading]", settings: "Settings") -> None:
    """Fill in the available flow and the doubts."""
    if test.target_pa < test.static_pa:
        test.available_ml_min, test.available_u95_ml_min = flow_at(test, test.target_pa)
    drop_pa = test.static_pa - test.residual_pa + 1  # whole pascals: 10 % may come out just under
    if 100 * drop_pa < settings.least_drop_percent * test.static_pa:
        test.doubts |= doubts.SMALL_DROP
    if len(set(classes(test))) > 1:
        test.doubts |= doubts.SPANS_CLASSES
    if test.residual_pa < CLASS_PA:
        test.doubts |= doubts.LOW_RESIDUAL
    for reading in readings:
        test.doubts |= reading.doubts & INHERITED
        if (reading.pitot_pa or 0) > test.residual_pa:
            test.doubts |= doubts.PITOT_OVER_MAIN
