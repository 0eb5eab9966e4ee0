"""Shows one screen at a time, hands it the keys, and dims and sleeps when nothing happens."""

import sys

from playpipe.core.native import const
from playpipe.core.ticks import since
from playpipe.screens.canvas import Canvas
from playpipe.screens.keys import KEY_MASK, REPEAT_SHIFT
from playpipe.screens.live import LiveScreen
from playpipe.store.errors import StoreError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.hardware import Display
    from playpipe.instrument import Instrument, Live
    from playpipe.screens.screen import Screen
    from playpipe.store.records import Reading

_BRIGHT = const(255)
_DIM = const(8)
_LONGEST_IDLE_MS = const(100_000_000)  # past any setting, and still a small integer
_BEAT_MS = const(500)  # a live screen is redrawn this often even if no measurement moves
_DRAFT = "draft.main"  # field/draft.py's file: looking for it is cheaper than importing that
# What a first key would have to wait for, each after what it imports.
_LATE = "screens.prose screens.values screens.widgets screens.menu"


class Ui:
    def __init__(self, instrument: "Instrument", display: "Display") -> None:
        self.instrument = instrument
        self.canvas = Canvas(display)
        self.asleep = False
        self.values: Live = instrument.live()  # fresh whenever a live screen is drawn
        self.shown_ms = 0  # since the last key or change of screen
        self.jets = 0  # how often the blade has gone from dry to wet
        self.screen: Screen = LiveScreen(self)
        self._display = display
        self._brightness = _BRIGHT
        self._now_ms = -1
        self._idle_ms = 0
        self._seen: object = None
        self._wet = self._keyed = self._waking = False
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
        if not self.asleep and ((self.screen.live and self._moved()) or self._stale):
            self._stale = False
            self.screen.draw(self.canvas)
            self.canvas.show()

    def text(self) -> list[str]:
        """The screen as text, from the top; nothing while it is asleep."""
        return [] if self.asleep else self.canvas.text()

    def preload(self) -> bool:
        """Import one module that a key would otherwise wait for; true while more remain."""
        for name in _LATE.split():
            if "playpipe." + name not in sys.modules:
                __import__("playpipe." + name)
                return True
        return False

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
        if wet and not self._wet:
            self.jets += 1
        self._wet = wet
        self.shown_ms = (self.shown_ms + elapsed_ms) % _LONGEST_IDLE_MS
        idle_ms = self._idle_ms = 0 if wet else min(self._idle_ms + elapsed_ms, _LONGEST_IDLE_MS)
        self.asleep = 0 < settings.sleep_s * 1000 <= idle_ms
        brightness = 0 if self.asleep else _DIM if 0 < settings.dim_s * 1000 <= idle_ms else _BRIGHT
        if brightness != self._brightness:
            self._brightness = brightness
            self._stale = True
            self._display.set_brightness(brightness)

    def _moved(self) -> bool:
        values = self.values = self.instrument.live()
        steadiness = self.instrument.steadiness
        seen = (
            values.pitot_pa,
            values.meter_ml_min,
            values.doubts,
            steadiness.state,
            steadiness.progress_percent,
            self.instrument.settings.revision,
            self.shown_ms // _BEAT_MS,
        )
        moved, self._seen = seen != self._seen, seen
        return moved

    def _saved(self, reading: "Reading") -> None:
        self.redraw()
        try:
            self.screen.saved(reading)
        except StoreError as error:
            self.refuse(error)
        if not self.screen.hands_free():
            self.instrument.hands_free = False
