"""The formulas again, in 28-digit decimals and from the units' definitions, and random inputs."""

import math
from decimal import Decimal

from playpipe.core.outlets import BY_K, OTHER, PUMPER, Outlet

PSI_PA = Decimal("0.45359237") * Decimal("9.80665") / Decimal("0.0254") ** 2
GALLON_ML = 231 * Decimal("2.54") ** 3
PUMPER_FACTORS = {2: "0.97", 3: "0.92", 4: "0.89", 5: "0.86", 6: "0.84", 7: "0.83", 8: "0.83"}


def pumper_factor(pa):
    psi = min(max(pa / PSI_PA, 2), 7)
    below, above = (Decimal(PUMPER_FACTORS[int(psi) + step]) for step in (0, 1))
    return below + (above - below) * (psi - int(psi))


def theoretical_ml_min(bore_um, pa):
    inches = Decimal(bore_um) / 25_400
    return Decimal("29.84") * inches**2 * (pa / PSI_PA).sqrt() * GALLON_ML


def flow_ml_min(outlet, pa):
    if outlet.kind == BY_K:
        return outlet.k_ml_min * (Decimal(pa) / 100_000).sqrt()
    factor = pumper_factor(pa) if outlet.kind == PUMPER else 1
    return theoretical_ml_min(outlet.bore_um, pa) * outlet.cd_ppm / 1_000_000 * factor


def is_close(found, exact):
    """Within one unit or two parts in a million, whichever is larger."""
    return abs(found - exact) <= max(1, abs(exact) / 500_000)


def spread(rng, least, most):
    """Every magnitude is as likely as any other, and each end comes up one time in twenty."""
    if rng.random() < 0.1:
        return rng.choice((least, most))
    return round(math.exp(rng.uniform(math.log(least), math.log(most))))


def any_outlet(rng, kinds=(OTHER, PUMPER, BY_K)):
    kind = rng.choice(kinds)
    if kind == BY_K:
        return Outlet("", kind, 0, 0, spread(rng, 200, 30_000_000))
    return Outlet("", kind, spread(rng, 3000, 200_000), spread(rng, 100_000, 1_000_000), 0)


def psi(value):
    return round(Decimal(str(value)) * PSI_PA)


def gpm(value):
    return round(Decimal(str(value)) * GALLON_ML)
