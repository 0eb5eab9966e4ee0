"""Against the `uncertainties` package, which differentiates the formulas by itself."""

import random

import pytest
from uncertainties import ufloat

from playpipe.core.outlets import BY_K, OTHER, PUMPER, Outlet
from playpipe.core.uncertainty import (
    Tolerances,
    available_u95_ml_min,
    cd_u95_ppm,
    flow_u95_ml_min,
)
from tests.firmware.core import exact
from tests.firmware.core.exact import any_outlet, gpm, psi, spread

FREEMAN = float(exact.theoretical_ml_min(1, 1))


def any_jet(rng, kinds):
    pa = spread(rng, 1000, 4_000_000)
    tolerances = Tolerances(
        spread(rng, 1, pa), spread(rng, 1, 1000), spread(rng, 1, 50_000), spread(rng, 1, 50_000)
    )
    return any_outlet(rng, kinds), pa, spread(rng, 1, pa // 2), tolerances


def pressure_of(pa, scatter_pa, tolerances):
    return ufloat(pa, tolerances.gauge_pa) + ufloat(0, scatter_pa)


def full_flow_of(outlet, pressure, tolerances):
    factor = float(exact.pumper_factor(int(pressure.n))) if outlet.kind == PUMPER else 1
    return factor * FREEMAN * ufloat(outlet.bore_um, tolerances.bore_um) ** 2 * pressure**0.5


def near(uncertain):
    return pytest.approx(uncertain.s, rel=1e-4, abs=2)


def test_flow():
    rng = random.Random(7)
    for _ in range(1000):
        outlet, pa, scatter_pa, tolerances = any_jet(rng, (OTHER, PUMPER, BY_K))
        pressure = pressure_of(pa, scatter_pa, tolerances)
        if outlet.kind == BY_K:
            flow = outlet.k_ml_min * ufloat(1, tolerances.cd_ppm / 1e6) * (pressure / 1e5) ** 0.5
        else:
            cd = ufloat(outlet.cd_ppm, tolerances.cd_ppm) / 1e6
            flow = cd * full_flow_of(outlet, pressure, tolerances)
        assert flow_u95_ml_min(outlet, pa, scatter_pa, tolerances) == near(flow)


def test_measured_cd():
    rng = random.Random(8)
    for _ in range(1000):
        outlet, pa, scatter_pa, tolerances = any_jet(rng, (OTHER, PUMPER))
        full_flow = full_flow_of(outlet, pressure_of(pa, scatter_pa, tolerances), tolerances)
        meter = full_flow.n * outlet.cd_ppm * ufloat(1, tolerances.meter_ppm / 1e6)
        found = cd_u95_ppm(outlet, pa, scatter_pa, outlet.cd_ppm, tolerances)
        assert found == near(meter / full_flow)


def test_available_flow():
    rng = random.Random(9)
    for _ in range(1000):
        static = spread(rng, 10_000, 4_000_000)
        residual, target = (static - spread(rng, 1000, static) for _ in range(2))
        flow = spread(rng, 10_000, 100_000_000)
        flow_u95, gauge = spread(rng, 1, flow // 5), spread(rng, 1, 1000)
        s, r = ufloat(static, gauge), ufloat(residual, gauge)
        available = ufloat(flow, flow_u95) * ((s - target) / (s - r)) ** 0.54
        found = available_u95_ml_min(static, residual, flow, flow_u95, target, Tolerances(gauge))
        assert found == near(available)


def test_a_small_drop_gets_an_interval_that_holds_a_psi_of_error():
    u95 = available_u95_ml_min(psi(90), psi(85), gpm(1140), 0, psi(20), Tolerances())
    assert gpm(4740) - u95 < gpm(4296) < gpm(5347) < gpm(4740) + u95


@pytest.mark.parametrize("pa", [0, 1, 1000])
def test_a_dry_blade_could_hide_the_flow_at_the_gauges_tolerance(pa):
    assert flow_u95_ml_min(Outlet.default(), pa, 0, Tolerances()) == pytest.approx(
        gpm(29.84 * 0.97 * 1.75**2), rel=1e-4
    )


def test_exact_inputs_leave_no_doubt():
    none = Tolerances(0, 0, 0, 0)
    assert [flow_u95_ml_min(Outlet.default(), pa, 0, none) for pa in (0, psi(70))] == [0, 0]


def test_a_negative_tolerance_is_an_error():
    with pytest.raises(ValueError, match="negative"):
        Tolerances(bore_um=-1)
