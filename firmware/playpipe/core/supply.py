"""What a water main can give, from one flow test (after NFPA 291)."""

from playpipe.core.fixed import PPM, divide
from playpipe.core.freeman import check_pressure
from playpipe.core.native import const
from playpipe.core.powers import times_power

_WEAK_MAIN_PA = const(275_790)  # 40 psi
# name, colour, least flow in mL/min: 1500, 1000, 500 and 0 gpm
_CLASSES = (
    ("AA", "light blue", 5_678_118),
    ("A", "green", 3_785_412),
    ("B", "orange", 1_892_706),
    ("C", "red", 0),
)


def available_ml_min(static_pa: int, residual_pa: int, flow_ml_min: int, target_pa: int) -> int:
    """The flow that would draw the main down to `target_pa`."""
    _check_test(static_pa, residual_pa, flow_ml_min)
    check_pressure(target_pa)
    if target_pa >= static_pa:
        raise ValueError("the target pressure must be below the static pressure")
    return times_power(flow_ml_min, static_pa - target_pa, static_pa - residual_pa, 54)


def rating_target_pa(static_pa: int, target_pa: int) -> int:
    """The pressure to rate at by the older editions: under 40 psi, half the static at most."""
    return min(target_pa, static_pa // 2) if static_pa < _WEAK_MAIN_PA else target_pa


def residual_at_pa(static_pa: int, residual_pa: int, flow_ml_min: int, demand_ml_min: int) -> int:
    """The pressure left at a demand. It is negative where the main can't give that flow at all."""
    _check_test(static_pa, residual_pa, flow_ml_min)
    if demand_ml_min < 0:
        raise ValueError("the demand can't be negative")
    return static_pa - times_power(static_pa - residual_pa, demand_ml_min, flow_ml_min, 185)


def drop_ppm(static_pa: int, residual_pa: int) -> int:
    """The drop in pressure, as a share of the static."""
    _check_pressures(static_pa, residual_pa)
    return divide((static_pa - residual_pa) * PPM, static_pa)


def hydrant_class(available_ml_min: int) -> str:
    """By the unrounded flow at 20 psi. An interval's lower end may be negative: that is class C."""
    for name, _, least_ml_min in _CLASSES:
        if available_ml_min >= least_ml_min:
            return name
    return "C"


def class_colour(name: str) -> str:
    for known, colour, _ in _CLASSES:
        if known == name:
            return colour
    raise ValueError(f"there is no hydrant class {name}")


def _check_test(static_pa: int, residual_pa: int, flow_ml_min: int) -> None:
    _check_pressures(static_pa, residual_pa)
    if flow_ml_min <= 0:
        raise ValueError("the test flow must be more than zero")


def _check_pressures(static_pa: int, residual_pa: int) -> None:
    check_pressure(static_pa)
    check_pressure(residual_pa)
    if residual_pa >= static_pa:
        raise ValueError("the residual pressure must be below the static pressure")
