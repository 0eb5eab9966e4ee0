"""The gauge's whole life: read the board file, build the hardware, run."""

import json

from playpipe.drivers.port import this_chip
from playpipe.supervisor import supervise

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.gauge import Gauge

chip = this_chip()


def build() -> "Gauge":
    # Imported here, so that a failure is logged and retried like any other.
    from playpipe.drivers.assemble import assemble
    from playpipe.gauge import Gauge

    with open("/board.json") as file:
        board = json.load(file)
    return Gauge(assemble(board, chip))


stay = supervise(chip, build)
