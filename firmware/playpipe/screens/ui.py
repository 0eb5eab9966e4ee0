"""Shows one screen at a time, hands it the keys, and dims and sleeps when nothing happens."""

from playpipe.core.native import const
from playpipe.core.ticks import since
from playpipe.screens.canvas import Canvas
from playpipe.screens.keys import KEY_MASK, REPEAT_SHIFT
from playpipe.screens.live import LiveScreen
from playpipe.store.errors import StoreError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from playpipe.hardware import Display
    from playpipe.instrument import Instrument, Live
    from playpipe.screens.screen import Screen
    from playpipe.store.records import Reading

    Tidy = Callable[[list[str]], None]  # drops the modules that were imported late, but for these

_BRIGHT = const(255)
_DIM = const(8)
_LONGEST_IDLE_MS = const(100_000_000)  # past any setting, and still a small integer
# Digits that change ten times a second can't be read, and drawing is the dearest thing we do. So
# each block earns one credit and a redraw costs three; what is saved up shows a step at once.
_REDRAW_CREDITS = const(3)
_MOST_CREDITS = const(9)
_STEP_PART = const(32)  # of the pressure that is shown
_LEAST_STEP_PA = const(1000)
_DRAFT = const("draft.main")  # field/draft.py's file, which is cheaper to look for than to import


class Ui:
    def __init__(self, instrument: "Instrument", display: "Display", tidy: "Tidy") -> None:
        self.instrument = instrument
        self.tidy = tidy
        self.canvas = Canvas(display)
        self.asleep = False
        self.values: Live = instrument.live()  # fresh whenever a live screen is drawn
        self.shown_ms = 0  # since the last key or change of screen
        self.screen: Screen = LiveScreen(self)
        self._display = display
        self._brightness = _BRIGHT
        self._now_ms = -1
        self._idle_ms = 0
        self._credits = _MOST_CREDITS
        self._keyed = self._waking = False
        self._stale = self._resuming = True
        instrument.hands_free = False
        instrument.on_saved = self._saved
        instrument.on_refused = self.refuse

    def show(self, screen: "Screen") -> None:
        self.screen = screen
        self.instrument.hands_free = False  # until the next refresh has asked this one
        self.redraw()

    def home(self) -> None:
        self.show(LiveScreen(self))

    def redraw(self) -> None:
        """Also wakes the screen, and starts the hint line's turns again."""
        self._stale = True
        self.shown_ms = self._idle_ms = 0

    def repaint(self) -> None:
        self._stale = True

    def refuse(self, error: StoreError) -> None:
        from playpipe.screens.widgets import not_saved

        not_saved(self, error)

    def key(self, key: int) -> None:
        """A key that wakes the screen does nothing else, however long it is held."""
        repeats = key >> REPEAT_SHIFT
        self._waking = self.asleep or (self._waking and repeats > 0)
        self._keyed = True
        self._credits = _MOST_CREDITS - _REDRAW_CREDITS  # the key's redraw serves for the next one
        self.redraw()
        if not self._waking:
            try:
                self.screen.key(key & KEY_MASK, repeats)
            except StoreError as error:
                self.refuse(error)

    def refresh(self, now_ms: int) -> None:
        """Call this once a block, and after a key."""
        first = self._now_ms < 0
        self._pass_time(0 if first else since(now_ms, self._now_ms))
        self._now_ms = now_ms
        if not (self.asleep or self._keyed or first):
            self._tick()
        self._keyed = False
        allowed = self.screen.hands_free() and not self._resuming
        self.instrument.hands_free = None if allowed else False
        if not self.asleep and (self._stale or (self.screen.live and self._redraw_is_due())):
            self._stale = False
            if self.screen.live:
                self.values = self.instrument.live()
            self.screen.draw(self.canvas)
            self.canvas.show()

    def text(self) -> list[str]:
        """The screen as text, from the top; nothing while it is asleep."""
        return [] if self.asleep else self.canvas.text()

    @property
    def at_home(self) -> bool:
        return isinstance(self.screen, LiveScreen)

    def has_draft(self) -> bool:
        return bool(self.instrument.files.read(_DRAFT, 0, 1))

    def _tick(self) -> None:
        try:
            if self._resuming:  # only now, so that the first frame does not wait for it
                self._resuming = False
                if self.has_draft():
                    from playpipe.screens.menu import offer_to_resume

                    offer_to_resume(self)
            self.screen.tick()
        except StoreError as error:
            self.refuse(error)

    def _pass_time(self, elapsed_ms: int) -> None:
        settings, wet = self.instrument.settings, self.instrument.wet
        self.shown_ms = (self.shown_ms + elapsed_ms) % _LONGEST_IDLE_MS
        idle_ms = self._idle_ms = 0 if wet else min(self._idle_ms + elapsed_ms, _LONGEST_IDLE_MS)
        self.asleep = 0 < settings.sleep_s * 1000 <= idle_ms
        brightness = 0 if self.asleep else _DIM if 0 < settings.dim_s * 1000 <= idle_ms else _BRIGHT
        if brightness != self._brightness:
            self._brightness = brightness
            self._stale = True
            self._display.set_brightness(brightness)

    def _redraw_is_due(self) -> bool:
        drawn_pa = self.values.pitot_pa
        if self.instrument.pressures.pitot.faults or drawn_pa is None:
            step = (drawn_pa is None) != bool(self.instrument.pressures.pitot.faults)
        else:
            step = abs(self.instrument.steadiness.shown_pa - drawn_pa) > max(
                drawn_pa // _STEP_PART, _LEAST_STEP_PA
            )
        self._credits += 1
        if self._credits < (_REDRAW_CREDITS if step else _MOST_CREDITS):
            return False
        self._credits = min(self._credits, _MOST_CREDITS) - _REDRAW_CREDITS
        return True

    def _saved(self, reading: "Reading") -> None:
        self.redraw()
        self.screen.saved(reading)
