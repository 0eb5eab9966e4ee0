"""The gauge on a play pipe, from the side."""

from tests.pictures.svg import BLUE, FAINT, INK, Drawing

_BRASS, _STEEL, _WATER = "#ecd9a0", "#c5ccd4", "#d9ecfb"
_AXIS, _TIP, _BORE = 250, 640, 64


def mounting_svg():
    sheet = Drawing(960, 470, "The gauge on a play pipe")
    _pipe(sheet)
    _gauge(sheet)
    _blade(sheet)
    _dimensions(sheet)
    return sheet.svg()


def _note(sheet, x, y, lines, anchor="middle"):
    for index, line in enumerate(lines):
        sheet.text(x, y + 18 * index, line, anchor, FAINT if index else INK, bold=not index)


def _pipe(sheet):
    top = _AXIS - _BORE // 2
    sheet.path(f"M{_TIP} {top}H940v{_BORE}H{_TIP}z", "none", _WATER)
    sheet.path(f"M850 {_AXIS}h60m-10 -6l10 6l-10 6", BLUE)
    sheet.text(820, _AXIS, "Jet", colour=BLUE, bold=True)
    sheet.box(20, 204, 70, 92, _STEEL)
    sheet.text(55, _AXIS, "Hose")
    sheet.path(f"M120 200L{_TIP} {top - 5}v{_BORE + 10}L120 300z", fill=_BRASS)
    sheet.box(88, 192, 34, 116, _BRASS, 3)
    sheet.text(470, _AXIS, "Play pipe")
    sheet.path("M105 308L60 400M105 308L150 400", width=3)
    sheet.path("M30 400h150", FAINT, width=4)
    _note(sheet, 105, 422, ["Tie the pipe down", "before opening the valve"])


def _gauge(sheet):
    for x, top, height in ((205, 190, 111), (335, 190, 108)):
        sheet.box(x, top, 16, height, _STEEL, 3)
    sheet.box(185, 100, 190, 92, corner=12)
    sheet.box(200, 116, 108, 58, INK, 3)
    sheet.text(254, 139, "741.6", colour="white", size=28, bold=True)
    sheet.text(254, 163, "gpm", colour="white", size=13)
    for y in (121, 146, 171):
        sheet.dot(342, y, 9, "white")
    _note(sheet, 280, 58, ["Gauge", "well behind the outlet, facing you"])
    sheet.path("M213 303v24M343 300v27", FAINT)
    _note(sheet, 280, 342, ["Two band clamps", "rubber-lined"])


def _blade(sheet):
    mouth = _TIP + _BORE // 2
    sheet.path("M700 72C700 10 480 20 450 90S410 146 375 146", width=2.5)
    sheet.box(590, 204, 22, 92, _STEEL, 3)
    sheet.path("M601 204V178H690", width=6)
    sheet.path(f"M688 160h24V262h-14L{mouth} {_AXIS + 3}v-6L688 240z", fill=_STEEL)
    sheet.path(f"M{mouth} {_AXIS}H694q7 0 7 -8V160", BLUE, width=2.5)
    sheet.box(684, 136, 32, 26, _BRASS, 2)
    sheet.box(686, 72, 28, 64, _STEEL, 4)
    sheet.path("M716 149h18m0 -8v16", width=3)
    _note(sheet, 728, 88, ["Transducer", "on the blade's own port"], "start")
    sheet.text(746, 149, "Bleed cock", "start", bold=True)
    _note(sheet, 728, 180, ["Blade", "its opening on the jet's axis"], "start")
    sheet.text(590, 178, "Tip clamp", "end", bold=True)


def _dimensions(sheet):
    mouth = _TIP + _BORE // 2
    sheet.path(f"M{_TIP} 294V336M{mouth} 260V336M{_TIP} 326H{mouth}", FAINT, width=1.1)
    _note(sheet, 656, 354, ["Half a bore from the outlet", "7/8 in (22 mm) for a 1¾ in bore"])
