"""An outlet that water flows from, known by its bore and Cd or by its K."""

from playpipe.core.fixed import PPM, divide
from playpipe.core.freeman import Freeman, bore_scale, check_pressure, k_scale, pumper_ppm
from playpipe.core.native import const

SMOOTH, HYDRANT, PUMPER, OTHER, BY_K = 0, 1, 2, 3, 4  # records store these, so none may move

MIN_BORE_UM, MAX_BORE_UM = 3000, 200_000
MIN_CD_PPM, MAX_CD_PPM = 100_000, PPM
MIN_K_ML_MIN, MAX_K_ML_MIN = 200, 30_000_000
PUMPER_BORE_UM = 100_000  # 4 in, or the 100 mm that is sold as 4 in

_SMOOTH_CD_PPM = const(950_000)
_HYDRANT_BORE_UM = const(50_000)
_HYDRANT_CD_PPM = const(700_000)
_HALF_PI_E12 = const(1_570_796_326_795)


class Outlet:
    """Treat it as a value: make a new one rather than change it.

    `flow_ml_min(pitot_pa)` includes the pumper factor where it belongs, and allocates nothing.
    """

    def __init__(self, name: str, kind: int, bore_um: int, cd_ppm: int, k_ml_min: int) -> None:
        _check(kind, bore_um, cd_ppm, k_ml_min)
        self.name = name
        self.kind = kind
        self.bore_um = bore_um
        self.cd_ppm = cd_ppm
        self.k_ml_min = k_ml_min
        scale = k_scale(k_ml_min) if kind == BY_K else bore_scale(bore_um, cd_ppm)
        # The kernel itself: a method that passed the call on would take twice as long.
        self.flow_ml_min = Freeman(scale, kind == PUMPER).flow_ml_min

    @staticmethod
    def default() -> "Outlet":
        return Outlet("Play pipe 1-3/4", SMOOTH, 44_450, 970_000, 0)

    def fields(self) -> "list[str | int]":
        return [self.name, self.kind, self.bore_um, self.cd_ppm, self.k_ml_min]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Outlet) and self.fields() == other.fields()

    def __hash__(self) -> int:
        return hash(tuple(self.fields()))

    def __repr__(self) -> str:
        return "Outlet" + repr(tuple(self.fields()))

    def theoretical_ml_min(self, pitot_pa: int) -> int:
        """The flow at Cd 1, running full. A K has its losses in it, so it gives its own flow."""
        if self.kind == BY_K:
            return self.flow_ml_min(pitot_pa)
        return Freeman(bore_scale(self.bore_um, PPM)).flow_ml_min(pitot_pa)

    def pumper_ppm(self, pitot_pa: int) -> int:
        check_pressure(pitot_pa)
        return pumper_ppm(pitot_pa) if self.kind == PUMPER else PPM

    def reaction_mn(self, pitot_pa: int) -> "int | None":
        """The jet's push on the pipe, 2 * p * A; unknown without a bore."""
        check_pressure(pitot_pa)
        if self.kind == BY_K:
            return None
        return divide(_HALF_PI_E12 * pitot_pa * self.bore_um * self.bore_um, 10**21)

    def is_low(self, pitot_pa: int, low_pitot_pa: int) -> bool:
        """Too little pressure to read well. A pumper outlet is good down to half the limit."""
        return pitot_pa < (low_pitot_pa // 2 if self.kind == PUMPER else low_pitot_pa)


def kind_of(bore_um: int, cd_ppm: int) -> int:
    """The likeliest kind of an outlet that is given by its bore and Cd alone.

    A large outlet is a pumper unless its Cd is that of a nozzle or of a flow tube.
    """
    if cd_ppm >= _SMOOTH_CD_PPM:
        return SMOOTH
    if cd_ppm < _HYDRANT_CD_PPM or bore_um < _HYDRANT_BORE_UM:
        return OTHER
    return PUMPER if bore_um >= PUMPER_BORE_UM else HYDRANT


def _check(kind: int, bore_um: int, cd_ppm: int, k_ml_min: int) -> None:
    if not SMOOTH <= kind <= BY_K:
        raise ValueError("there is no such kind of outlet")
    if (bore_um or cd_ppm) if kind == BY_K else k_ml_min:
        raise ValueError("an outlet has a bore and a Cd, or a K, but not both")
    if kind == BY_K:
        if not MIN_K_ML_MIN <= k_ml_min <= MAX_K_ML_MIN:
            raise ValueError("K must be from 0.2 to 30000 metric (0.014 to 2080 US)")
    elif not MIN_BORE_UM <= bore_um <= MAX_BORE_UM:
        raise ValueError("the bore must be from 3 to 200 mm (0.12 to 7.87 in)")
    elif not MIN_CD_PPM <= cd_ppm <= MAX_CD_PPM:
        raise ValueError("Cd must be from 0.1 to 1")
