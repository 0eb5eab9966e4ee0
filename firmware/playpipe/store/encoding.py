"""From a record to its bytes in the log."""

from playpipe.store.frames import FORMAT, put_number, seal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from playpipe.store.records import Record


def encode(record: "Record") -> bytes:
    """The whole frame. A value that its field can't hold raises ValueError."""
    body = bytearray((record.KIND, FORMAT))
    for name, code in record.layout():
        try:
            _put(body, code, getattr(record, name))
        except ValueError as error:
            raise ValueError(f"{name} {error}")
    return seal(bytes(body))


def _put(body: bytearray, code: str, value: "Any") -> None:
    if value is None and code != "?":
        raise ValueError("must be known")
    if code == "t":
        if not isinstance(value, str):
            raise ValueError("must be text")
        text = value.encode()
        put_number(body, len(text))
        body.extend(text)
    elif code == "l":
        put_number(body, len(value))
        for item in value:
            _put(body, "n", item)
    elif code == "o":
        for part_code, part in zip("tnnnn", value.fields()):
            _put(body, part_code, part)
    elif code == "b":
        put_number(body, 1 if value else 0)
    else:
        put_number(body, value)
