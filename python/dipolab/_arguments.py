"""Python values as the engine takes them. Types are checked here, and the ranges of settings there."""

import difflib
import itertools
import os
from collections.abc import Iterable, Mapping
from typing import Any, SupportsFloat, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._tables import settings

Path: TypeAlias = str | os.PathLike[str]
Value: TypeAlias = SupportsFloat | Path | None

SETTINGS = settings()
# Well past what a grid may have. An endless list is not read further.
MOST_VALUES = 1_000_000


def wrong_type(name: str, wanted: str, value: object) -> TypeError:
    return TypeError(f"{name} must be {wanted}, not {type(value).__name__}")


def is_number(value: object) -> bool:
    return isinstance(value, int | float | np.integer | np.floating) and not isinstance(
        value, bool | np.timedelta64
    )


def whole(name: str, value: Any) -> int:
    """A count, which may be written as 1e6."""
    if not is_number(value):
        raise wrong_type(name, "a whole number", value)
    if not 0 <= value < 2**63 or value != int(value):
        raise ValueError(f"{name} must be a whole number that is neither negative nor huge, not {value}")
    return int(value)


def path(name: str, value: Path) -> str:
    if not isinstance(value, str | bytes | os.PathLike):
        raise wrong_type(name, "a path", value)
    if not os.fspath(value):
        raise ValueError(f"{name} must not be empty")
    return os.fsdecode(value)


def reals(name: str, values: ArrayLike, kinds: str = "iuf") -> NDArray[Any]:
    """As an array of one of numpy's `kinds` of dtype, with NaN for what is masked."""
    array = np.asarray(values)
    if array.dtype.kind not in kinds:
        raise TypeError(f"{name} must be real numbers, not {array.dtype}")
    return np.where(values.mask, np.nan, array) if isinstance(values, np.ma.MaskedArray) else array


def flat_copy(array: NDArray[Any]) -> NDArray[np.float64]:
    """Row by row. No other thread can change it while the engine reads it."""
    return np.array(array, dtype=np.float64, order="C").reshape(-1)


def check_name(name: str) -> None:
    if name not in SETTINGS:
        near = difflib.get_close_matches(name.lower(), SETTINGS, n=1)
        hint = f"did you mean {near[0]}?" if near else f"the settings are {', '.join(SETTINGS)}"
        raise TypeError(f'there is no setting "{name}"; {hint}')


def text(name: str, value: object) -> str:
    """One value of a setting, as its flag would have it."""
    kind = SETTINGS[name]["kind"]
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if kind in ("whole", "real") and is_number(value):
        # Its own text has all of an integer's digits, and no more of a float32's than it holds.
        return str(value)
    if kind in ("name", "path") and isinstance(value, str):
        return value
    if kind == "path" and isinstance(value, os.PathLike):
        file = os.fsdecode(value)
        # A bare word would be taken for a name, such as random.
        return file if "." in file else os.path.join(os.curdir, file)
    raise wrong_type(name, SETTINGS[name]["allowed"], value)


def given(values: Mapping[str, object]) -> list[tuple[str, object]]:
    """With their names checked. As elsewhere in Python, `seed=None` asks for a fresh one."""
    for name in values:
        check_name(name)
    return [(name, value) for name, value in values.items() if name != "seed" or value is not None]


def named(values: Mapping[str, object]) -> list[tuple[str, str]]:
    return [(name, text(name, value)) for name, value in given(values)]


def named_lists(lists: Mapping[str, object]) -> list[tuple[str, str]]:
    """A pair for each value of each setting. A string may be a list or a range, as on the command line."""
    pairs = []
    for name, values in given(lists):
        items = [values]
        if isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping):
            is_scalar = isinstance(values, np.ndarray) and values.ndim == 0
            items = items if is_scalar else list(itertools.islice(values, MOST_VALUES))
        if not 0 < len(items) < MOST_VALUES:
            raise ValueError(f"{name} has {'too many' if items else 'no'} values")
        pairs += [(name, item if isinstance(item, str) else text(name, tidied(item))) for item in items]
    return pairs


def tidied(value: object) -> object:
    """0.84 for the 0.8400000000000001 of `np.arange`, so that it is the same point as a typed 0.84."""
    if isinstance(value, float):
        rounded = round(float(value), 11)
        return rounded if abs(float(value) - rounded) < 1e-13 else value
    return value
