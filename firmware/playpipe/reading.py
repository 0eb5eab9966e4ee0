"""From an estimate of the pitot pressure to a record that stands alone."""

from playpipe.core import doubts
from playpipe.core.discharge import measured_cd_ppm
from playpipe.core.uncertainty import cd_u95_ppm, flow_u95_ml_min
from playpipe.hardware import BLOCK_MS
from playpipe.store.records import Reading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.instrument import Instrument
    from playpipe.sensing.steady import Estimate
    from playpipe.store.settings import Settings


def make_reading(
    instrument: "Instrument",
    trigger: int,
    estimate: "Estimate | None",
    meter_ml_min: int | None,
    line_pa: int | None,
) -> Reading:
    """Without an estimate, the reading records the sensor's fault and no figures."""
    settings, calibration = instrument.settings, instrument.pressures.calibration
    pitot = instrument.pressures.pitot
    reading = Reading(
        trigger=trigger,
        outlet=settings.outlet,
        zero_pa=pitot.offset_pa,
        line_pa=line_pa,
        meter_ml_min=meter_ml_min,
        meter_ul_per_pulse=settings.meter_ul_per_pulse or None,
        calibration_number=calibration.number if calibration else None,
        calibration_date=calibration.date if calibration else None,
        pressure_unit=settings.pressure_unit,
        flow_unit=settings.flow_unit,
        doubts=estimate.doubts if estimate else pitot.faults,
    )
    jet_pa = None
    if estimate:
        reading.raw_pa = pitot.raw_from(estimate.pitot_pa)
        reading.pitot_pa = estimate.pitot_pa
        reading.spread_pa = estimate.spread_pa
        reading.scatter_pa = estimate.scatter_pa
        reading.duration_ms = estimate.blocks * BLOCK_MS
        if estimate.doubts & doubts.NO_JET:
            reading.flow_ml_min = 0  # the root of a sensor's offset would look like a real flow
        else:
            jet_pa = estimate.pitot_pa
            _add_flow(reading, estimate, settings)
    reading.doubts |= instrument.cautions(jet_pa, reading.measured_cd_ppm)
    return reading


def _add_flow(reading: Reading, estimate: "Estimate", settings: "Settings") -> None:
    outlet, tolerances = settings.outlet, settings.tolerances()
    pitot_pa, scatter_pa = estimate.pitot_pa, estimate.scatter_pa
    reading.pumper_ppm = outlet.pumper_ppm(pitot_pa)
    reading.flow_ml_min = outlet.flow_ml_min(pitot_pa)
    reading.flow_u95_ml_min = flow_u95_ml_min(outlet, pitot_pa, scatter_pa, tolerances)
    if not reading.meter_ml_min:
        reading.doubts |= doubts.METER_UNREAD if settings.meter_ul_per_pulse else 0
    elif not estimate.doubts & doubts.UNSTEADY:
        cd_ppm = reading.measured_cd_ppm = measured_cd_ppm(outlet, pitot_pa, reading.meter_ml_min)
        if cd_ppm is not None:
            reading.cd_u95_ppm = cd_u95_ppm(outlet, pitot_pa, scatter_pa, cd_ppm, tolerances)
