"""The discharge coefficient that a meter shows, and what it says of the outlet."""

from playpipe.core.fixed import PPM, divide
from playpipe.core.outlets import BY_K, SMOOTH, Outlet

# Any other outlet gets the margins that a smooth bore has below its 0.97, on both sides.
_SMOOTH_OK_PPM, _SMOOTH_CHECK_PPM = 950_000, 900_000
_OK_MARGIN_PPM, _CHECK_MARGIN_PPM = 30_000, 70_000


def measured_cd_ppm(outlet: Outlet, pitot_pa: int, meter_ml_min: int) -> "int | None":
    """Metered over theoretical flow; unknown without a bore, a pressure or a flow.

    The pumper factor is taken out, so that the result compares with the outlet's own Cd.
    """
    if meter_ml_min < 0:
        raise ValueError("a metered flow can't be negative")
    theoretical_ml_min = outlet.theoretical_ml_min(pitot_pa)
    if outlet.kind == BY_K or not pitot_pa or not meter_ml_min:
        return None
    return divide(meter_ml_min * PPM * PPM, theoretical_ml_min * outlet.pumper_ppm(pitot_pa))


def verdict(cd_ppm: int, outlet: Outlet) -> str:
    """One of "impossible", "ok", "check" and "inspect"."""
    if cd_ppm > PPM:
        return "impossible"
    if outlet.kind == SMOOTH:
        ok, near = cd_ppm >= _SMOOTH_OK_PPM, cd_ppm >= _SMOOTH_CHECK_PPM
    else:
        away_ppm = abs(cd_ppm - outlet.cd_ppm)
        ok, near = away_ppm <= _OK_MARGIN_PPM, away_ppm <= _CHECK_MARGIN_PPM
    return "ok" if ok else "check" if near else "inspect"
