"""Threads, Ctrl-C and progress."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import dipolab
from dipolab import Simulation

ENDLESS = 10**12
# The promise is 0.2 s, which benchmark.py measures. A test must pass on a busy machine too.
MOST_SECONDS = 2


def interrupt(call, after=0.3):
    timer = threading.Timer(after, signal.raise_signal, [signal.SIGINT])
    began = time.monotonic()
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        timer.cancel()
    assert time.monotonic() - began < after + MOST_SECONDS


@pytest.mark.parametrize("size", [16, 160])
def test_after_ctrl_c_the_chain_goes_on_as_if_it_had_not_stopped(size, untimed):
    sim, twin = (Simulation(size=size, algorithm="sublattice", seed=1) for _ in range(2))
    interrupt(lambda: sim.warm_up(ENDLESS))
    interrupt(lambda: sim.run(ENDLESS))
    sim.save("a.ron")
    sim = Simulation.load("a.ron")
    assert sim.run(22)["sweep"].size == 2
    summary = sim.summary()
    twin.warm_up(summary["warmup"])
    twin.run(summary["sweeps"])
    assert untimed(summary) == untimed(twin.summary())


def test_a_cycle_that_a_change_has_split_is_in_neither_the_series_nor_the_averages():
    sim = Simulation(size=64, or_ratio=1000, algorithm="metropolis", seed=1)
    interrupt(lambda: sim.warm_up(ENDLESS), after=0.1)
    sim.set(algorithm="sublattice", or_ratio=1, temperature=2)
    energy = sim.run(10)["energy"]
    assert (energy.size, sim.summary()["sweeps"]) == (5, 10)
    assert sim.summary()["energy"]["mean"] == pytest.approx(energy.mean())


def test_ctrl_c_need_not_wait_for_the_tables_of_a_large_lattice():
    interrupt(lambda: Simulation(size=1024), after=0.05)


def test_an_interrupted_scan_leaves_checkpoints(tmp_path):
    interrupt(lambda: dipolab.scan("out", size=8, sweeps=ENDLESS, warmup=0), after=1)
    for thread in threading.enumerate():
        if thread.name == "dipolab":
            thread.join(60)
    (checkpoint,) = tmp_path.glob("out/points/*.ron")
    assert Simulation.load(checkpoint).summary()["sweeps"] > 0


def test_a_signal_handler_can_save_the_run_that_it_interrupts():
    sim = Simulation(size=16)

    def save_and_stop(*_):
        sim.save("a.ron")
        raise KeyboardInterrupt

    usual = signal.signal(signal.SIGINT, save_and_stop)
    try:
        interrupt(lambda: sim.run(ENDLESS))
    finally:
        signal.signal(signal.SIGINT, usual)
    np.testing.assert_array_equal(Simulation.load("a.ron").angles, sim.angles)


def test_python_runs_while_the_engine_does():
    """With this interval, a thread gets the GIL only if another gives it up."""
    sim, usual = Simulation(size=32), sys.getswitchinterval()
    worker = threading.Thread(target=sim.run, args=[20_000])
    sys.setswitchinterval(1_000)
    try:
        worker.start()
        ran_meanwhile = worker.is_alive()
        worker.join()
    finally:
        sys.setswitchinterval(usual)
    assert ran_meanwhile


def test_threads_on_one_simulation_take_turns(untimed):
    sim, twin = Simulation(size=16, seed=1), Simulation(size=16, seed=1)
    with ThreadPoolExecutor(4) as pool:
        runs = [pool.submit(sim.run, 11_000) for _ in range(3)]
        while not all(run.done() for run in runs):
            assert np.isfinite(sim.angles).all()
            time.sleep(0.001)
    assert all((np.diff(run.result()["sweep"]) == 11).all() for run in runs)
    twin.run(33_000)
    assert untimed(sim.summary()) == untimed(twin.summary())


def script(call):
    stop = "threading.Timer(1.5, signal.raise_signal, [signal.SIGINT]).start()"
    return [sys.executable, "-c", f"import dipolab, signal, threading; {stop}; dipolab.{call}"]


@pytest.mark.skipif(sys.platform == "win32", reason="it has no pseudo-terminals")
@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("Simulation(size=8).run(1e12)", "measuring"),
        ("scan('out', size=[8, 12], sweeps=1e12)", "0 of 2 points"),
        ("Simulation(size=8).run(1e12, progress=False)", None),
    ],
)
def test_a_terminal_shows_progress_unless_asked_not_to(call, words):
    screen, terminal = os.openpty()
    subprocess.run(script(call), stderr=terminal, timeout=60, check=False)
    bars, _, rest = os.read(screen, 1 << 16).decode().partition("Traceback")
    os.close(screen)
    os.close(terminal)
    assert rest
    if words is None:
        assert bars == ""
    else:
        assert words in bars
        assert bars.split("\r")[-2].isspace()


def test_a_log_gets_no_progress():
    done = subprocess.run(
        script("Simulation(size=8).run(1e12)"), capture_output=True, timeout=60, check=False
    )
    assert (done.stdout, done.stderr[:9]) == (b"", b"Traceback")
