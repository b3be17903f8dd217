"""What the command line prints as a warning or a note."""

import warnings
from collections.abc import Iterable


class RunWarning(UserWarning):
    """A result may be wrong, as when a run is too short, or an input was probably meant otherwise."""


def warn(texts: Iterable[str]) -> None:
    """For a public function to call, since the warnings point at the line that called it."""
    for text in texts:
        warnings.warn(text, RunWarning, stacklevel=3)
