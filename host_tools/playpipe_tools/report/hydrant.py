"""A hydrant flow test, on one page."""

from dataclasses import dataclass
from functools import partial

from matplotlib.figure import Figure

from playpipe.core import supply, text
from playpipe.core.fixed import divide
from playpipe_tools.calc.integers import ml_min_of, pa_of
from playpipe_tools.errors import InputError
from playpipe_tools.export.readings import Row
from playpipe_tools.export.shown import UNKNOWN, Shown, cd_text, thousandths
from playpipe_tools.inputs.quantities import FLOW, PRESSURE, parse
from playpipe_tools.plots import Point, supply_graph
from playpipe_tools.report import blocks
from playpipe_tools.report.letterhead import Letterhead
from playpipe_tools.report.page import Cell, Document, Tile
from playpipe_tools.report.sources import FieldTest
from playpipe_tools.wording import CLASS_COLOURS, DOUBTS

_METHOD = (
    "Method, after NFPA 291: each outlet flows 29.84 × Cd × d² × √p (gpm, in, psi), times any "
    "pumper factor. Available flow is the total × ((static − rating pressure) / (static − "
    "residual))^0.54. Classes start at 1500 gpm (AA), 1000 (A) and 500 (B). The result holds for "
    "the time and place of the test."
)
_USUAL_TARGETS_PA = range(137_000, 140_001)  # 20 psi, or the 1.4 bar that stands for it


@dataclass(frozen=True)
class Demand:
    ml_min: int
    least_pa: int | None


def demand_of(letterhead: Letterhead) -> Demand | None:
    flow, pressure = letterhead.demand, letterhead.demand_pressure
    if not flow:
        if pressure:
            raise InputError("A demand's pressure needs its flow. Add one, like --demand 1000gpm.")
        return None
    name = "The demand's pressure"
    least_pa = pa_of(parse(pressure, PRESSURE, name), name) if pressure else None
    return Demand(ml_min_of(parse(flow, FLOW, "The demand"), "The demand"), least_pa)


def draw_hydrant(document: Document, test: FieldTest, demand: Demand | None) -> None:
    document.on_one_sheet(partial(_draw, document, test, demand, _graph(test, demand)))


def _draw(document: Document, test: FieldTest, demand: Demand | None, graph: Figure) -> None:
    row, head = test.row, document.letterhead
    blocks.start_test_page(document, "Hydrant flow test", test)
    document.fields(
        [
            ("Site", head.site),
            ("Address", row["address"]),
            ("Coordinates", _coordinates(row)),
            ("Date and time", blocks.when(row)),
            ("Hydrant tested", row["hydrant"]),
            ("Flow hydrant", head.flow_hydrant),
            ("Main size", head.main_size),
            ("Purpose", head.purpose),
            *blocks.crew_of(document, test),
        ]
    )
    document.tiles(_tiles(row, test.shown))
    if demand:
        document.paragraph(_demand_text(row, test.shown, demand))
    document.warnings(hydrant_cautions(test))
    _outlets(document, test)
    blocks.finish_test_page(document, test, "Water supply", graph, _METHOD)


def hydrant_cautions(test: FieldTest) -> list[str]:
    row, shown = test.row, test.shown
    cautions = blocks.cautions(test, "Outlet", unsaid=["small_drop", "spans_classes"])
    if "small_drop" in row["warnings"]:
        cautions.append(DOUBTS["small_drop"] + _range_of_error(row, shown))
    if "spans_classes" in row["warnings"]:
        low, high = (row["available_lpm"] + side * row["available_u95_lpm"] for side in (-1, 1))
        classes = [supply.hydrant_class(thousandths(lpm)) for lpm in (low, high)]
        cautions.append(
            f"The class is in doubt: the available flow may be from {shown.flow(max(low, 0))} to "
            f"{shown.flow(high)} {shown.flow_unit}, which is class {classes[0]} to {classes[1]}."
        )
    target_pa = thousandths(row["target_kpa"])
    if target_pa not in _USUAL_TARGETS_PA:
        halved = target_pa == thousandths(row["static_kpa"]) // 2
        rule = " (half the static, as older editions have it)" if halved else ""
        cautions.append(
            f"Rated at {shown.pressure(row['target_kpa'])} {shown.pressure_unit}{rule}, "
            "not at the usual 20 psi (1.4 bar)."
        )
    return cautions


def drop_text(row: Row) -> str:
    drop_ppm = supply.drop_ppm(thousandths(row["static_kpa"]), thousandths(row["residual_kpa"]))
    return text.fixed_text(divide(drop_ppm, 1000), 1)


def class_of(row: Row) -> str | None:
    available_lpm = row["available_lpm"]
    return None if available_lpm is None else supply.hydrant_class(thousandths(available_lpm))


def _coordinates(row: Row) -> str:
    if None in (row["latitude"], row["longitude"]):
        return ""
    return f"{row['latitude']:.6f}, {row['longitude']:.6f}"


def _tiles(row: Row, shown: Shown) -> list[Tile]:
    def pressure(label: str, name: str) -> Tile:
        tolerance = row["gauge_tolerance_kpa"]
        source = "keyed in" if row[f"{name}_keyed"] else "measured"
        note = ", ".join(
            filter(None, [blocks.plus_minus(shown.pressure(tolerance), tolerance), source])
        )
        return Tile(label, shown.pressure(row[f"{name}_kpa"]), shown.pressure_unit, note)

    def flow(label: str, name: str) -> Tile:
        u95 = row[f"{name}_u95_lpm"]
        note = blocks.plus_minus(f"{shown.flow(u95)} {shown.flow_unit}", u95)
        return Tile(label, shown.flow(row[f"{name}_lpm"]), shown.flow_unit, note)

    drop = shown.pressure(row["static_kpa"] - row["residual_kpa"])
    target = f"{shown.pressure(row['target_kpa'])} {shown.pressure_unit}"
    name = class_of(row)
    return [
        pressure("Static", "static"),
        pressure("Residual", "residual"),
        Tile("Drop", drop_text(row), "%", f"{drop} {shown.pressure_unit}"),
        flow("Total flow", "flow"),
        flow(f"Available at {target}", "available"),
        Tile("Class", name, "", supply.class_colour(name), CLASS_COLOURS[name])
        if name
        else Tile("Class", UNKNOWN),
    ]


def _outlets(document: Document, test: FieldTest) -> None:
    shown = test.shown
    header = [
        "Outlet",
        f"Bore ({shown.bore_unit})",
        "Cd",
        "Pumper factor",
        f"Pitot ({shown.pressure_unit})",
        f"Flow ({shown.flow_unit})",
        f"± ({shown.flow_unit})",
    ]
    rows = [_outlet(number, row, shown) for number, row in enumerate(test.readings, 1)]
    total = (Cell(shown.flow(test.row[name])) for name in ("flow_lpm", "flow_u95_lpm"))
    document.table(header, [*rows, [Cell("Total"), "", "", "", "", *total]], text_columns=1)


def _outlet(number: int, reading: Row | None, shown: Shown) -> list[str]:
    if reading is None:
        return [f"{number}. Missing", *[UNKNOWN] * 6]
    return [
        f"{number}. {shown.outlet(reading)}",
        shown.bore(reading["bore_mm"]),
        blocks.coefficient(reading, shown),
        cd_text(reading["pumper_factor"] if reading["outlet_kind"] == "pumper" else None),
        shown.pressure(reading["pitot_kpa"]),
        shown.flow(reading["flow_lpm"]),
        shown.flow(reading["flow_u95_lpm"]),
    ]


def _measured(row: Row) -> tuple[int, int, int]:
    """The static and residual pressures and the total flow, as the core takes them."""
    static, residual, flow = (row[name] for name in ("static_kpa", "residual_kpa", "flow_lpm"))
    return thousandths(static), thousandths(residual), thousandths(flow)


def _range_of_error(row: Row, shown: Shown) -> str:
    """A small drop makes the result lopsided, which a ± can't show."""
    static_pa, residual_pa, flow_ml_min = _measured(row)
    error_pa, target_pa = (thousandths(row[n] or 0) for n in ("gauge_tolerance_kpa", "target_kpa"))
    if not (error_pa and row["available_lpm"]):
        return ""

    def available(misread_pa: int) -> str:
        ml_min = supply.available_ml_min(static_pa, max(0, misread_pa), flow_ml_min, target_pa)
        return shown.flow(ml_min / 1e3)

    span = f"anything over {available(residual_pa - error_pa)}"
    if residual_pa + error_pa + 1 < static_pa:  # a pascal may be left over from rounding
        span = f"from {available(residual_pa - error_pa)} to {available(residual_pa + error_pa)}"
    error = f"{shown.pressure(row['gauge_tolerance_kpa'])} {shown.pressure_unit}"
    return f" An error of {error} in the residual would give {span} {shown.flow_unit}."


def _left_pa(row: Row, demand: Demand) -> int:
    return supply.residual_at_pa(*_measured(row), demand.ml_min)


def _demand_text(row: Row, shown: Shown, demand: Demand) -> str:
    def pressure(pa: int) -> str:
        return f"{shown.pressure(pa / 1e3)} {shown.pressure_unit}"

    flow = f"{shown.flow(demand.ml_min / 1e3)} {shown.flow_unit}"
    left_pa = _left_pa(row, demand)
    if left_pa < 0:
        return f"The main can't supply the demand of {flow} at any pressure."
    finding = f"At the demand of {flow}, the main is projected to keep {pressure(left_pa)}"
    if demand.least_pa is None:
        return finding + "."
    margin_pa = left_pa - demand.least_pa
    side = "above" if margin_pa >= 0 else "SHORT of"
    return f"{finding}: {pressure(abs(margin_pa))} {side} the {pressure(demand.least_pa)} needed."


def _graph(test: FieldTest, demand: Demand | None) -> Figure:
    row, shown = test.row, test.shown

    def point(name: str, kpa: float, lpm: float) -> Point:
        flow, pressure = shown.flow(lpm), shown.pressure(kpa)
        label = f"{name}: {flow} {shown.flow_unit} at {pressure} {shown.pressure_unit}"
        return Point(thousandths(kpa), thousandths(lpm), label)

    available_lpm, u95_lpm = row["available_lpm"], row["available_u95_lpm"]
    wanted = None
    if demand:
        pa = _left_pa(row, demand) if demand.least_pa is None else demand.least_pa
        wanted = Point(pa, demand.ml_min)
    return supply_graph(
        blocks.plot_units(shown),
        thousandths(row["static_kpa"]),
        [point("Test", row["residual_kpa"], row["flow_lpm"])],
        rated=point("Available", row["target_kpa"], available_lpm) if available_lpm else None,
        demand=wanted,
        rated_u95_ml_min=thousandths(u95_lpm or 0),
    )
