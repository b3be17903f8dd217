"""One Markov chain."""

import inspect
import json
import threading
from collections.abc import Callable, Iterable
from functools import partial
from html import escape
from typing import Any, SupportsFloat, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _core, _markup, _pickles
from ._arguments import Path, Value
from ._background import in_background
from ._progress import Bar
from ._tables import settings_help
from ._warnings import warn

T = TypeVar("T")
S = TypeVar("S", bound="Simulation")

# Up to this L, no step of the engine keeps Ctrl-C waiting, and a thread would only slow short calls.
LARGEST_QUICK_SIZE = 128
PICTURE_WIDTH = 360


class Simulation:
    """A Markov chain on an L × L lattice, with the averages of its measured cycles.

    A sweep attempts one move on each site. A cycle is `or_ratio` overrelaxation sweeps and then one random
    sweep. The same settings give the same chain as in `dipolab run`, on the same machine and build.

    Energies, T, J and h are in units of the dipolar coupling of two neighbours at g = 1, and lengths in
    nearest-neighbour spacings. The settings are:
    """

    def __init__(self, *, threads: SupportsFloat = 1, **settings: Value) -> None:
        self._take(in_background(partial(_core.Run.start, _arguments.named(settings))))
        self.threads = threads
        warn(self._run.notes())

    def _take(self, run: _core.Run) -> None:
        self._run = run
        self._size: int = json.loads(run.settings())["size"]
        self._threads = 1
        # Threads that change the chain take turns, call by call. Those that only look need not wait so long.
        self._turn = threading.RLock()

    def _call(self, method: Callable[..., T], *arguments: object) -> T:
        if self._size <= LARGEST_QUICK_SIZE:
            return method(*arguments)
        return in_background(partial(method, *arguments))

    def warm_up(self, sweeps: SupportsFloat, *, progress: bool = True) -> None:
        """Run so many sweeps, rounded up to whole cycles, without measuring. Earlier averages stay."""
        left = total = _arguments.whole("sweeps", sweeps)
        with self._turn, Bar(progress) as bar:
            while left := self._call(self._run.warm_up, left):
                bar.show(max(0, 1 - left / total), "warming up")

    def run(
        self, sweeps: SupportsFloat, *, also: str | Iterable[str] = (), progress: bool = True
    ) -> dict[str, NDArray[Any]]:
        """Run so many sweeps, rounded up to whole cycles, and add them to the averages.

        Returns an array for each column of `dipolab run --series`, with a value for each cycle of this call:
        `sweep`, counted from the start; `energy` per spin; the order parameter's length `magnetization`, and
        its components `mx` and `my`. `also` names further columns: "moment", or any of `observables()` that
        `has_series`.

        After Ctrl-C, the cycles that were finished stay in the averages, and the chain can go on.
        """
        left = total = _arguments.whole("sweeps", sweeps)
        names = also.split(",") if isinstance(also, str) else list(also)
        pieces = []
        with self._turn, Bar(progress) as bar:
            while True:
                left, piece = self._call(self._run.measure, left, names)
                pieces.append(piece)
                if not left:
                    break
                bar.show(max(0, 1 - left / total), "measuring")
        if len(pieces) == 1:
            return piece
        return {name: np.concatenate([own[name] for own in pieces]) for name in piece}

    def summary(self) -> dict[str, Any]:
        """The averages with their errors, as `dipolab run --json` prints them.

        Values are per spin, τ is in sweeps, and whatever cannot be estimated is None. Each of its `warnings`
        is also issued as a `RunWarning`.
        """
        summary: dict[str, Any] = json.loads(in_background(self._run.summary))
        warn(summary["warnings"])
        return summary

    @property
    def settings(self) -> dict[str, Any]:
        """A copy of the settings in force, the seed among them."""
        settings: dict[str, Any] = json.loads(self._call(self._run.settings))
        return settings

    def set(self, **settings: Value) -> None:
        """Change settings. It keeps the spins, and restarts the averages.

        The seed, the start, and the settings that place the spins cannot change.
        """
        with self._turn:
            self._call(self._run.set, _arguments.named(settings))

    @property
    def threads(self) -> int:
        """The most threads that share a large lattice, with the sublattice sampler.

        It is no setting: the chain is the same with any number, and a loaded or unpickled one has 1.
        """
        return self._threads

    @threads.setter
    def threads(self, threads: SupportsFloat) -> None:
        count = _arguments.whole("threads", threads)
        if count < 1:
            raise ValueError("threads must be 1 or more")
        self._call(self._run.set_threads, count)
        self._threads = count

    @property
    def angles(self) -> NDArray[np.float64]:
        """A copy of the spins' directions in radians from +x: (L, L), indexed [y, x], and NaN where empty.

        Assigning a whole array restarts the averages. Its values at empty sites are ignored.
        """
        return self._call(self._run.angles).reshape(self._size, self._size)

    @angles.setter
    def angles(self, angles: ArrayLike) -> None:
        array, shape = _arguments.reals("angles", angles), (self._size, self._size)
        if array.shape != shape:
            raise ValueError(f"angles must have the shape {shape}, not {array.shape}")
        with self._turn:
            self._call(self._run.set_angles, _arguments.flat_copy(array))

    @property
    def positions(self) -> NDArray[np.float64]:
        """The x and y of each site, empty or not, in units of the spacing: (L, L, 2), indexed [y, x]."""
        return self._call(self._run.positions).reshape(self._size, self._size, 2)

    def save(self, path: Path) -> None:
        """Save a checkpoint, whole or not at all, which `load`, `dipolab run` and the window carry on."""
        in_background(partial(self._run.save, _arguments.path("path", path)), writes=True)

    @classmethod
    def load(cls: type[S], path: Path) -> S:
        """Open a checkpoint, which goes on bit for bit, or the first lane of a session or a settings file.

        If it was saved during the warm-up of `dipolab run`, `run` first finishes that.
        """
        simulation = cls.__new__(cls)
        simulation._take(in_background(partial(_core.Run.load, _arguments.path("path", path))))
        warn(simulation._run.notes())
        return simulation

    def __getstate__(self) -> dict[str, Any]:
        own = ("_run", "_size", "_threads", "_turn")
        attributes = {name: value for name, value in vars(self).items() if name not in own}
        return _pickles.versioned(checkpoint=in_background(self._run.to_ron), attributes=attributes)

    def __setstate__(self, state: dict[str, Any]) -> None:
        _pickles.check_version(state)
        vars(self).update(state["attributes"])
        self._take(in_background(partial(_core.Run.from_ron, state["checkpoint"])))

    def __repr__(self) -> str:
        settings = self.settings
        shown = ("algorithm", "lattice", "size", "temperature", "seed")
        return f"<dipolab.Simulation {', '.join(f'{name}={settings[name]!r}' for name in shown)}>"

    def _repr_html_(self) -> str:
        png, table, warnings = in_background(partial(self._run.view, PICTURE_WIDTH))
        picture = _markup.image("image/png", png, "The spins, coloured by their directions")
        layout = "display:flex;flex-wrap:wrap;gap:1em;align-items:flex-start"
        row = f'<div style="{layout}">{picture}<pre style="margin:0">{escape(table)}</pre></div>'
        return _markup.block(row + _markup.warning_lines(warnings))


Simulation.__doc__ = f"{inspect.getdoc(Simulation)}\n\n{settings_help()}"
