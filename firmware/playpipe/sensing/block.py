"""A block: what an ADC saw on each input in 100 ms, in microvolts at its pins.

It is a flat array, so that filling it allocates nothing: `block[SUPPLY + LOW]` is the lowest sample
of the supply. A converter keeps a tally in the same layout, with a sum in the place of the mean.
"""

from array import array

from playpipe.core.native import const, micropython, ptr32

PITOT = const(0)
SUPPLY = const(5)
LINE = const(10)

MEAN = const(0)
LOW = const(1)
HIGH = const(2)
COUNT = const(3)
CLIPPED = const(4)  # 1 if a sample reached the top of the ADC's scale

PRESENT = const(15)  # 0 while the ADC is missing

_MOST_SAMPLES = const(250)  # of 4.096 V, whose sum just fits 30 bits


def new_block() -> "array[int]":
    return array("i", [0] * (PRESENT + 1))


@micropython.viper
def add(tally: ptr32, at: int, sample_uv: int):  # type: ignore[no-untyped-def]  # viper has no None
    """Count one sample, from 0 to 4.096 V, of the input `at`."""
    count = tally[at + COUNT]
    if count == 0 or sample_uv < tally[at + LOW]:
        tally[at + LOW] = sample_uv
    if count == 0 or sample_uv > tally[at + HIGH]:
        tally[at + HIGH] = sample_uv
    if count < _MOST_SAMPLES:
        tally[at + MEAN] += sample_uv
        tally[at + COUNT] = count + 1


@micropython.viper
def close(tally: ptr32, block: ptr32, ceiling_uv: int):  # type: ignore[no-untyped-def]  # as above
    """Move the tally into the block. An input that had no sample keeps its last values.

    `ceiling_uv` is the top of the ADC's scale, or 0 if the ADC is missing.
    """
    at = 0
    while at < PRESENT:
        count = tally[at + COUNT]
        block[at + COUNT] = count
        if count:
            block[at + MEAN] = (tally[at + MEAN] + (count >> 1)) // count
            block[at + LOW] = tally[at + LOW]
            block[at + HIGH] = tally[at + HIGH]
            block[at + CLIPPED] = 1 if tally[at + HIGH] >= ceiling_uv else 0
        tally[at + MEAN] = 0
        tally[at + COUNT] = 0
        at += SUPPLY
    block[PRESENT] = 1 if ceiling_uv else 0


@micropython.viper
def scale(value: int, times: int, over: int) -> int:
    """`value * times / over`, rounded, without forming the product.

    `times` is from 0 to 2**25, `over` from 1 to 2**28, and the result must fit 30 bits.
    """
    whole = value // over
    part = value - whole * over
    quotient = 0
    rest = 0
    bit = 1 << 24
    while bit:
        quotient += quotient
        rest += rest
        if times & bit:
            rest += part
        while rest >= over:
            rest -= over
            quotient += 1
        bit >>= 1
    if rest + rest >= over:
        quotient += 1
    return whole * times + quotient
