"""95 % uncertainties: independent errors, propagated to first order and added in quadrature."""

from playpipe.core.fixed import PPM, divide, root
from playpipe.core.freeman import MAX_PA
from playpipe.core.native import const
from playpipe.core.outlets import BY_K, Outlet

_WHOLE = const(1_000_000_000)  # shares of a result are in parts per billion


class Tolerances:
    """How far each input may be from the truth, 19 times in 20."""

    def __init__(
        self,
        gauge_pa: int = 6895,  # 1 psi, on each pressure
        bore_um: int = 100,  # 0.1 mm
        cd_ppm: int = 20_000,  # 0.02 on a Cd from the tables, or 2 % of a K
        meter_ppm: int = 10_000,  # 1 % of the metered flow
    ) -> None:
        if min(gauge_pa, bore_um, cd_ppm, meter_ppm) < 0:
            raise ValueError("a tolerance can't be negative")
        self.gauge_pa = gauge_pa
        self.bore_um = bore_um
        self.cd_ppm = cd_ppm
        self.meter_ppm = meter_ppm


def flow_u95_ml_min(outlet: Outlet, pitot_pa: int, scatter_pa: int, tolerances: Tolerances) -> int:
    """`scatter_pa` is the 95 % half-width that the jet's own noise leaves on the mean pressure."""
    error_pa = root(tolerances.gauge_pa**2 + scatter_pa**2)
    if 4 * pitot_pa <= error_pa:
        # The root's slope is unbounded at zero. From here down, the first-order figure would
        # exceed the whole flow that the error could hide, so that flow is given.
        return outlet.flow_ml_min(min(error_pa, MAX_PA))
    cd_share = divide(tolerances.cd_ppm * _WHOLE, outlet.cd_ppm or PPM)
    shares = _jet_shares(outlet, pitot_pa, scatter_pa, tolerances)
    return _combined(outlet.flow_ml_min(pitot_pa), shares + [cd_share])


def cd_u95_ppm(
    outlet: Outlet, pitot_pa: int, scatter_pa: int, cd_ppm: int, tolerances: Tolerances
) -> int:
    """Of a measured Cd."""
    if pitot_pa <= 0:
        raise ValueError("there is no Cd without a pitot pressure")
    meter_share = tolerances.meter_ppm * (_WHOLE // PPM)
    return _combined(cd_ppm, _jet_shares(outlet, pitot_pa, scatter_pa, tolerances) + [meter_share])


def available_u95_ml_min(
    static_pa: int,
    residual_pa: int,
    flow_ml_min: int,
    flow_u95_ml_min: int,
    target_pa: int,
    tolerances: Tolerances,
) -> int:
    """The static and the residual pressure each carry the gauge's tolerance."""
    from playpipe.core.supply import available_ml_min  # not needed at power-on

    available = available_ml_min(static_pa, residual_pa, flow_ml_min, target_pa)
    error = tolerances.gauge_pa * _WHOLE * 54 // 100
    residual_share = divide(error, static_pa - residual_pa)
    static_share = divide(error, static_pa - target_pa) - residual_share
    flow_share = divide(flow_u95_ml_min * _WHOLE, flow_ml_min)
    return _combined(available, [flow_share, static_share, residual_share])


def _jet_shares(
    outlet: Outlet, pitot_pa: int, scatter_pa: int, tolerances: Tolerances
) -> list[int]:
    """Flow goes as the root of the pressure and the square of the bore."""
    shares = [divide(pa * _WHOLE, 2 * pitot_pa) for pa in (tolerances.gauge_pa, scatter_pa)]
    if outlet.kind != BY_K:
        shares.append(divide(2 * tolerances.bore_um * _WHOLE, outlet.bore_um))
    return shares


def _combined(value: int, shares: list[int]) -> int:
    return divide(value * root(sum(share * share for share in shares)), _WHOLE)
