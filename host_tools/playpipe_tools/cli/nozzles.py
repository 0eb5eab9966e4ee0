"""`playpipe nozzles`."""

from playpipe.core import outlets
from playpipe.core.catalogue import catalogue
from playpipe.core.text import bore_text
from playpipe_tools.calc.outlet import outlet_json
from playpipe_tools.cli.options import Json, UnitSystem
from playpipe_tools.cli.output import print_json, print_table

_KINDS = {
    outlets.SMOOTH: "smooth bore",
    outlets.HYDRANT: "hydrant outlet",
    outlets.PUMPER: "pumper outlet",
    outlets.OTHER: "other",
}
_NOTES = """
Feel inside a hydrant's outlet: where it leaves the barrel it is round, is square and sharp,
or juts in. Pumper outlets get the pumper factor as well as their Cd.
Measure the bore if you can: 2.55 in for a nominal 2-1/2 is 4 % more flow."""


def command(units: UnitSystem = None, as_json: Json = False) -> None:
    """List the outlets that --nozzle and the gauge know by name.

    Example: playpipe nozzles
    """
    if as_json:
        rows = [
            {"name": outlet.name, "kind": _KINDS[outlet.kind], **outlet_json(outlet)}
            for outlet in catalogue()
        ]
        print_json({"nozzles": rows})
        return
    systems = [False, True] if units is None else [units == "metric"]
    print_table(
        ["Name", "Kind", *("Bore, mm" if metric else "Bore, in" for metric in systems), "Cd"],
        (
            [
                outlet.name,
                _KINDS[outlet.kind],
                *(bore_text(outlet.bore_um, metric) for metric in systems),
                f"{outlet.cd_ppm / 1e6:.2f}",
            ]
            for outlet in catalogue()
        ),
        text_columns=2,
    )
    print(_NOTES)
