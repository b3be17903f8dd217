"""The error analysis of a series of the user's own."""

import json
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _core
from ._background import in_background
from ._warnings import warn

# The analysis needs up to about 100 bytes a sample, and the engine cannot recover from a lack of memory.
MOST_SAMPLES = 50_000_000


def estimate(series: ArrayLike) -> dict[str, float | None]:
    """The `mean` of a correlated series, its standard `error`, and `tau`, by the Γ-method of the summaries.

    `tau` is the integrated autocorrelation time in samples, ½ if they are independent, and the error is
    √(2τ·var/n). What the series cannot give is None. Under 100τ of data there is a `RunWarning`, and under
    20τ no error.
    """
    array = _arguments.reals("series", series, kinds="biuf")
    if array.ndim != 1:
        raise ValueError(f"series must have one dimension, not the shape {array.shape}")
    if array.size > MOST_SAMPLES:
        raise ValueError(
            f"series has {array.size:,} samples; the limit is {MOST_SAMPLES:,}, so average it in bins"
        )
    samples = _arguments.flat_copy(array)
    found = json.loads(in_background(partial(_core.estimate, samples)))
    if not np.isfinite(samples).all():
        raise ValueError(found["warning"])
    warn(filter(None, [found["warning"]]))
    return {name: found[name] for name in ("mean", "error", "tau")}
