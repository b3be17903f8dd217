"""The version that every pickle of the package carries."""

from typing import Any

from . import _core

FORMAT = 1


def versioned(**state: Any) -> dict[str, Any]:
    return {"format": FORMAT, **state}


def check_version(state: dict[str, Any]) -> None:
    if state["format"] > FORMAT:
        raise ValueError(
            f"this pickle is format {state['format']}, from a newer dipolab; "
            f"version {_core.VERSION} reads up to format {FORMAT}"
        )
