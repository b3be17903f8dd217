"""A grid of runs in a folder."""

from collections.abc import Iterable
from functools import partial
from typing import SupportsFloat

from . import _arguments, _core
from ._arguments import Path, Value, whole
from ._background import in_background
from ._progress import Bar
from ._warnings import warn


def scan(
    out: Path,
    *,
    warmup: SupportsFloat = 2_000,
    sweeps: SupportsFloat = 20_000,
    chain: str | None = None,
    jobs: int | None = None,
    shard: tuple[int, int] = (0, 1),
    progress: bool = True,
    **settings: Value | Iterable[Value],
) -> None:
    """Run every combination of the settings into the folder `out`, as `dipolab scan` does.

    Each setting of `Simulation` takes a value, any iterable of them, or a text such as "0.83:0.87:0.01".
    After Ctrl-C the same call carries on, and one with more values or more sweeps extends the folder.

    warmup, sweeps: the sweeps that each point discards, and then measures.
    chain: a setting whose values are visited in their order, each from the last spins of the one before.
    jobs: the points to run at a time. By default, one for each core.
    shard: (I, N), to run only every N-th point or chain, from number I on.
    """
    bar = Bar(progress)
    if chain is not None:
        if not isinstance(chain, str):
            raise _arguments.wrong_type("chain", "the name of a setting", chain)
        _arguments.check_name(chain)
    if not isinstance(shard, tuple | list) or len(shard) != 2:
        raise _arguments.wrong_type("shard", "a pair (I, N)", shard)
    prepare = partial(
        _core.Scan,
        _arguments.path("out", out),
        _arguments.named_lists(settings),
        (whole("warmup", warmup), whole("sweeps", sweeps)),
        chain,
        None if jobs is None else whole("jobs", jobs),
        (whole("shard", shard[0]), whole("shard", shard[1])),
    )
    points = in_background(prepare, writes=True)
    remarks = points.remarks()
    warn(remarks)

    def show() -> None:
        finished, total, fraction = points.progress()
        bar.show(fraction, f"{finished} of {total} points")

    with bar:
        in_background(points.run, writes=True, meanwhile=show, stop=points.stop)
    warn(points.remarks()[len(remarks) :])
