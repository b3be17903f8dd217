"""A progress bar for a terminal and for Jupyter. Anywhere else, as in a log, it shows nothing."""

import html
import shutil
import sys
import time
from datetime import timedelta
from types import ModuleType
from typing import Any

from ._arguments import wrong_type

# Quicker calls show nothing, so that a loop of them does not flicker.
FIRST_SECONDS = 0.5
REDRAW_SECONDS = 0.2
# The forecast of a run that will never end need not be exact.
LONGEST_SECONDS = 1e12
BAR_WIDTH = 24


# The last wiped bar of a notebook, by its cell's execution count. A loop would leave a gap for each.
spare_output: dict[int, Any] = {}


class Bar:
    """A context manager, which wipes the bar at its end."""

    def __init__(self, is_wanted: bool) -> None:
        if not isinstance(is_wanted, bool):
            raise wrong_type("progress", "True or False", is_wanted)
        self.began = time.monotonic()
        self.due = self.began + FIRST_SECONDS if is_wanted else float("inf")
        self.notebook_output: Any = None
        self.cell_run = 0
        self.line_length = 0

    def __enter__(self) -> "Bar":
        return self

    def __exit__(self, *_: object) -> None:
        if self.notebook_output is not None:
            self.notebook_output.update({"text/plain": "", "text/html": ""}, raw=True)
            spare_output.clear()
            spare_output[self.cell_run] = self.notebook_output
        if self.line_length:
            self.write_line("")

    def show(self, fraction: float, what: str) -> None:
        now = time.monotonic()
        if now < self.due:
            return
        self.due = now + REDRAW_SECONDS
        words = f"{fraction:4.0%}  {what}"
        if fraction > 0:
            seconds = min((now - self.began) * (1 / fraction - 1), LONGEST_SECONDS)
            words += f", {timedelta(seconds=round(seconds))} left"
        ipython = sys.modules.get("IPython")
        if ipython is not None and hasattr(ipython.get_ipython(), "kernel"):
            self.draw_in_notebook(ipython, fraction, words)
        elif sys.stderr is not None and sys.stderr.isatty():
            self.write_line(f"[{'#' * int(fraction * BAR_WIDTH):{BAR_WIDTH}}] {words}")

    def draw_in_notebook(self, ipython: ModuleType, fraction: float, words: str) -> None:
        markup = f'<progress value="{fraction:.3f}"></progress> {html.escape(words)}'
        bundle = {"text/plain": words, "text/html": markup}
        if self.notebook_output is None:
            self.cell_run = ipython.get_ipython().execution_count
            self.notebook_output = spare_output.pop(self.cell_run, None)
        if self.notebook_output is None:
            self.notebook_output = ipython.display.display(bundle, raw=True, display_id=True)
        else:
            self.notebook_output.update(bundle, raw=True)

    def write_line(self, line: str) -> None:
        """In place of the last one. A line that wrapped could not be wiped."""
        line = line[: shutil.get_terminal_size().columns - 1]
        print(f"\r{line:{self.line_length}}\r", end="", file=sys.stderr, flush=True)
        self.line_length = len(line)
