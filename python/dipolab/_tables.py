"""The engine's tables of settings and observables."""

import json
import textwrap
from typing import Any

from . import _core


def settings() -> dict[str, dict[str, str]]:
    """Every setting by its name, with its `help`, `kind`, `allowed` values and `default`."""
    return {entry.pop("name"): entry for entry in json.loads(_core.settings())}


def observables() -> dict[str, dict[str, Any]]:
    """Every observable by its name, with its `title`, `symbol`, `unit` and `meaning`.

    An empty unit stands for a pure number or reduced units. Those with `has_series` can be named in
    `Simulation.run(also=...)`.
    """
    return {entry.pop("name"): entry for entry in json.loads(_core.observables())}


def settings_help() -> str:
    """A paragraph for each setting, for a docstring."""
    lines = (
        f"{name}: {entry['help']}. It is {entry['allowed']}. Default: {entry['default']}."
        for name, entry in settings().items()
    )
    return "\n".join(
        textwrap.fill(line, 100, initial_indent="  ", subsequent_indent=" " * 6) for line in lines
    )
