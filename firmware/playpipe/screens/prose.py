"""Screens of words: a heading, a paragraph that is wrapped to fit, and what to do next."""

from playpipe.core import doubts
from playpipe.screens.font import WIDTH

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.screens.canvas import Canvas
    from playpipe.screens.font import Font

# A fault that would bring on the others comes first.
_FAULTS = (
    (doubts.NO_ADC, "No ADC", "The converter does not answer. Check its wires."),
    (doubts.BAD_SUPPLY, "Bad supply", "The sensor's 5 V is wrong. Check the battery."),
    (doubts.OPEN_WIRE, "Open wire", "{} sensor: check its plug and cable."),
    (doubts.SHORTED_WIRE, "Shorted wire", "{} sensor: check its cable, and dry the plug."),
    (doubts.OVER_RANGE, "Over range", "{} sensor: too much pressure. Ease it off."),
    (doubts.UNDER_RANGE, "Under range", "{} sensor reads below zero. Check its wires."),
)
_NOTICES = (
    ("settings_recovered", "Settings restored", "They were damaged. The last good copy is in use."),
    ("settings_lost", "Settings lost", "They were damaged. Check the outlet and units, and zero."),
    ("settings_newer", "Settings too new", "Defaults are in use. Install the newer firmware."),
    ("calibration_recovered", "Cal. restored", "It was damaged. Its good copy is in use."),
    ("calibration_lost", "Calibration lost", "It was damaged. Calibrate, or restore it."),
    ("calibration_newer", "Cal. too new", "It is not in use. Install the newer firmware."),
    ("log_newer", "Log too new", "Nothing can be saved. Install the newer firmware."),
    ("restarted", "Gauge restarted", "It met an error. What was saved is safe."),
)


def wrapped(font: "Font", text: str, most_lines: int) -> list[str]:
    """Broken at spaces and newlines; if that takes too many lines, anywhere."""
    lines = []
    for paragraph in text.split("\n"):
        lines += _broken(font, paragraph.split(" "), " ")
    if len(lines) > most_lines or any(font.width(line) > WIDTH for line in lines):
        lines = _broken(font, list(text), "")
    if len(lines) > most_lines:
        lines[most_lines - 1 :] = [font.fitted("".join(lines[most_lines - 1 :]), WIDTH)]
    return lines


def _broken(font: "Font", pieces: list[str], joint: str) -> list[str]:
    lines = [pieces[0]]
    joint_width = font.width(joint + "|") - font.width("|") + 1
    used = font.width(pieces[0])
    for piece in pieces[1:]:
        width = font.width(piece)
        used += joint_width + width
        if used > WIDTH:
            lines.append(piece)
            used = width
        else:
            lines[-1] += joint + piece
    return lines


def paragraph(canvas: "Canvas", page: int, pages: int, text: str) -> None:
    """In the middle of those pages."""
    lines = wrapped(canvas.small, text, pages)
    for at, line in enumerate(lines):
        canvas.line(page + (pages - len(lines)) // 2 + at, canvas.small, line)


def heading(canvas: "Canvas", page: int, text: str) -> None:
    """Two pages high: in the medium font if it fits, else in the small one."""
    if canvas.medium.width(text) <= WIDTH:
        canvas.line(page, canvas.medium, text)
    else:
        paragraph(canvas, page, 2, text)


def draw_note(canvas: "Canvas", head: str, body: str, hint: str) -> None:
    heading(canvas, 0, head)
    paragraph(canvas, 2, 5, body)
    canvas.hint(hint)


def draw_fault(canvas: "Canvas", sensor: str, faults: int) -> None:
    """Where the figures would be."""
    for bit, name, cure in _FAULTS:
        if faults & bit:
            heading(canvas, 2, "⚠ " + name)
            paragraph(canvas, 4, 3, cure.format(sensor))
            return
    heading(canvas, 2, "Starting")


def _notice(name: str) -> tuple[str, str, str]:
    for notice in _NOTICES:
        if notice[0] == name:
            return notice
    return name, name, ""


def notice_heading(name: str) -> str:
    return _notice(name)[1]


def draw_notice(canvas: "Canvas", name: str) -> None:
    _, head, body = _notice(name)
    draw_note(canvas, head, body, "OK: carry on")
