"""A fire pump's curve, against what it owes."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from playpipe_tools.calc.shown import Units
from playpipe_tools.plots.frame import (
    ACCENT,
    GREY,
    INK,
    Point,
    add_axes,
    add_legend,
    flows,
    new_figure,
    pressures,
)


def pump_curve(
    units: Units,
    measured: Sequence[Point],
    corrected: Sequence[Point],
    nameplate: Sequence[Point],
    floors: Sequence[Point],
    ceilings: Sequence[Point],
) -> Figure:
    """The curve must pass over each floor and under each ceiling. Any series may be empty."""
    figure = new_figure()
    axes = add_axes(figure, f"Flow ({units.flow_unit})", f"Net pressure ({units.pressure_unit})")
    for points, look, colour, fill, label in (
        (measured, "o-", INK, INK, "Measured"),
        (corrected, "o--", GREY, "white", "Corrected to rated speed"),
        (nameplate, "s:", "black", "none", "Nameplate"),
        (floors, "^", ACCENT, ACCENT, "Least allowed"),
        (ceilings, "v", ACCENT, "white", "Most allowed"),
    ):
        if points:
            ordered = sorted(points, key=lambda point: point.ml_min)
            xs = flows(units, [point.ml_min for point in ordered])
            ys = pressures(units, [point.pa for point in ordered])
            axes.plot(
                xs, ys, look, color=colour, mfc=fill, ms=6, lw=1.2, label=label, clip_on=False
            )
    axes.set(xlim=(0, None), ylim=(0, 1.05 * axes.get_ylim()[1]))
    add_legend(axes, columns=5)
    return figure
