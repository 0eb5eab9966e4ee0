"""Modules that are imported when first needed, and dropped again: a board's heap can't hold all."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def load(name: str) -> "Any":
    __import__(name)
    return sys.modules[name]


def forget(name: str) -> None:
    """Whatever still uses the module keeps it alive. A desktop has room, and keeps it anyway."""
    if sys.implementation.name == "micropython" and name in sys.modules:
        del sys.modules[name]
        package, _, leaf = name.rpartition(".")
        delattr(sys.modules[package], leaf)


def forget_all_but(kept: "list[str]") -> None:
    for name in list(sys.modules):
        is_package = hasattr(sys.modules[name], "__path__")
        if name.startswith("playpipe.") and not (is_package or name in kept):
            forget(name)
