"""Measures the figures of docs/python.md. It needs an idle machine, the package and pyerrors."""

import contextlib
import signal
import statistics
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pyerrors
from scipy.signal import lfilter

import dipolab

TRIALS = 15
SNAPSHOTS, SWEEPS_APART = 200, 220


def simulation(seed: int) -> dipolab.Simulation:
    """Of the fastest algorithm, beside which the cost of a call shows most."""
    sim = dipolab.Simulation(size=32, algorithm="sublattice", seed=seed)
    sim.warm_up(2_000, progress=False)
    return sim


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def compare(title: str, first: Callable[[], object], second: Callable[[], object]) -> None:
    """The two take turns, so that a change in the machine's speed falls on both."""
    times = [(seconds(first), seconds(second)) for _ in range(TRIALS)]
    ratios = sorted(a / b for a, b in times)
    a, b = (statistics.median(column) for column in zip(*times, strict=True))
    spread = f"{ratios[0]:.2f} to {ratios[-1]:.2f}"
    print(f"{title}: {statistics.median(ratios):.2f} ({spread}); {a:.3f} s, {b:.3f} s")


def measure(sim: dipolab.Simulation) -> None:
    sim.run(SNAPSHOTS * SWEEPS_APART, progress=False)


def take_snapshots(sim: dipolab.Simulation) -> None:
    snapshots = []
    for _ in range(SNAPSHOTS):
        sim.run(SWEEPS_APART)
        snapshots.append(sim.angles)


def on_threads(count: int, sims: list[dipolab.Simulation]) -> None:
    with ThreadPoolExecutor(count) as pool:
        list(pool.map(measure, sims))


def time_ctrl_c(title: str, work: Callable[[], object], trials: int = TRIALS) -> None:
    delays = []
    for after in np.linspace(0.3, 0.6, trials):
        threading.Timer(after, signal.raise_signal, [signal.SIGINT]).start()
        began = time.perf_counter()
        with contextlib.suppress(KeyboardInterrupt):
            work()
        delays.append(time.perf_counter() - began - after)
    print(f"Ctrl-C in {title}: at most {max(delays):.3f} s")


def compare_with_pyerrors() -> None:
    differences = []
    for rho in [0.0, 0.5, 0.9, 0.99]:
        for seed in range(10):
            series = lfilter([1], [1, -rho], np.random.default_rng(seed).normal(size=100_000))
            ours, theirs = dipolab.estimate(series), pyerrors.Obs([series], ["chain"])
            theirs.gamma_method()
            differences.append(
                [ours["error"] / theirs.dvalue - 1, ours["tau"] / theirs.e_tauint["chain"] - 1]
            )
    error, tau = np.abs(differences).max(axis=0)
    print(f"largest relative difference from pyerrors {pyerrors.__version__}: error {error:.1e}, τ {tau:.1e}")


if __name__ == "__main__":
    pair = [simulation(seed) for seed in (1, 2)]
    compare("snapshots over one call", partial(take_snapshots, pair[0]), partial(measure, pair[1]))
    compare("one thread over two", partial(on_threads, 1, pair), partial(on_threads, 2, pair))
    compare_with_pyerrors()
    for size in [32, 128, 2048]:
        endless = partial(dipolab.Simulation(size=size, algorithm="sublattice").run, 1e12, progress=False)
        time_ctrl_c(f"a run at L = {size}", endless)
    with tempfile.TemporaryDirectory() as folder:
        time_ctrl_c("a scan", partial(dipolab.scan, folder, size=[16, 32], sweeps=1e12, progress=False))
    time_ctrl_c("the set-up at L = 2048", partial(dipolab.Simulation, size=2048), trials=1)
