"""Choosing the outlet, and keying in one of the user's own."""

from playpipe.core.catalogue import catalogue
from playpipe.core.outlets import BY_K, OTHER, PUMPER, PUMPER_BORE_UM, Outlet, kind_of
from playpipe.core.units import from_unit, in_unit
from playpipe.screens.jet import is_metric, outlet_name, outlet_size
from playpipe.screens.widgets import Menu, Note, Number, bound, confirm
from playpipe.store.limits import MAX_NOZZLES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from playpipe.screens.screen import Action
    from playpipe.screens.ui import Ui
    from playpipe.screens.widgets import Choice

# Decimals, step, least and most, each inside the core's limits.
_SCALES = {
    "in": (3, 5, 120, 7870),
    "mm": (1, 1, 30, 2000),
    "K us": (2, 1, 2, 208_000),
    "K metric": (1, 1, 2, 300_000),
    "Cd": (3, 1, 100, 1000),
}
_USUAL_BORE_UM, _USUAL_CD_PPM, _USUAL_K_ML_MIN = 63_500, 900_000, 80_000


def use_outlet(ui: "Ui", outlet: Outlet) -> None:
    ui.instrument.settings.change({"outlet": outlet.fields()})


class OutletMenu(Menu):
    """The one that is chosen is put in force, and then handed to `chosen`."""

    def __init__(
        self,
        ui: "Ui",
        title: str,
        chosen: "Callable[[Outlet], object]",
        back: "Action | None" = None,
    ) -> None:
        settings = self._settings = ui.instrument.settings
        self._chosen = chosen
        self._metric = is_metric(settings)
        self._outlets = settings.nozzles + catalogue()
        if settings.outlet not in self._outlets:  # the host has set it
            self._outlets.insert(0, settings.outlet)
        choices = [(outlet_name(each, settings), bound(self._use, each)) for each in self._outlets]
        choices += [("New: bore and Cd", self._ask_bore), ("New: by its K", self._ask_k)]
        if settings.nozzles:
            choices.append(("Forget one", self._ask_which))
        super().__init__(ui, title, choices, back)
        self.at = self._outlets.index(settings.outlet)

    def corner(self) -> str:
        outlets = self._outlets
        named = self.at < len(outlets) and outlets[self.at].name
        return outlet_size(outlets[self.at], self._metric) if named else super().corner()

    def _use(self, outlet: Outlet) -> None:
        use_outlet(self.ui, outlet)
        self._chosen(outlet)

    def _ask(self, title: str, unit: str, value: int, then: "Callable[[int], object]") -> None:
        scale = _SCALES[unit]

        def done(scaled: int) -> None:
            then(from_unit(scaled, unit, scale[0]))

        shown = unit if len(unit) == 2 else ""
        Number(self.ui, title, shown, scale, in_unit(value, unit, scale[0]), done).show()

    def _ask_k(self) -> None:
        unit, title = ("K metric", "L/min/√bar") if self._metric else ("K us", "gpm/√psi")
        k_ml_min = self._settings.outlet.k_ml_min or _USUAL_K_ML_MIN
        self._ask("K in " + title, unit, k_ml_min, lambda k: self._add(Outlet("", BY_K, 0, 0, k)))

    def _ask_bore(self) -> None:
        bore_um = self._settings.outlet.bore_um or _USUAL_BORE_UM
        self._ask("Bore, as measured", "mm" if self._metric else "in", bore_um, self._ask_cd)

    def _ask_cd(self, bore_um: int) -> None:
        def done(permille: int) -> None:
            self._ask_kind(bore_um, 1000 * permille)

        permille = (self._settings.outlet.cd_ppm or _USUAL_CD_PPM) // 1000
        Number(self.ui, "Discharge coefficient", "Cd", _SCALES["Cd"], permille, done).show()

    def _ask_kind(self, bore_um: int, cd_ppm: int) -> None:
        """The pumper factor is worth up to 17 %, so on a large bore it is not left to a guess."""
        likely = kind_of(bore_um, cd_ppm)
        if bore_um < PUMPER_BORE_UM:
            self._add(Outlet("", likely, bore_um, cd_ppm, 0))
            return
        kinds = ("Bare pumper", PUMPER), ("Tube or nozzle", OTHER if likely == PUMPER else likely)
        choices: list[Choice] = [
            (label, bound(self._add, Outlet("", kind, bore_um, cd_ppm, 0))) for label, kind in kinds
        ]
        menu = Menu(self.ui, "What kind of outlet?", choices)
        menu.at = int(likely != PUMPER)
        menu.show()

    def _add(self, outlet: Outlet) -> None:
        nozzles = self._settings.nozzles
        if outlet not in nozzles:
            if len(nozzles) >= MAX_NOZZLES:
                body = f"The gauge keeps {MAX_NOZZLES} of your own. This one can still be used now."
                ok = "OK: use it", bound(self._use, outlet)
                Note(self.ui, "List is full", body, ok).show()
                return
            self._keep(nozzles + [outlet])
        self._use(outlet)

    def _ask_which(self) -> None:
        def ask(outlet: Outlet) -> None:
            confirm(self.ui, "Forget this outlet?", "Yes, forget it", bound(self._forget, outlet))

        own = self._settings.nozzles
        choices = [(outlet_name(each, self._settings), bound(ask, each)) for each in own]
        Menu(self.ui, "Forget which?", choices).show()

    def _forget(self, outlet: Outlet) -> None:
        self._keep([each for each in self._settings.nozzles if each != outlet])
        OutletMenu(self.ui, self._title, self._chosen, self.back).show()

    def _keep(self, nozzles: list[Outlet]) -> None:
        self._settings.change({"nozzles": [each.fields() for each in nozzles]})
