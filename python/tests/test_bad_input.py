import itertools
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import dipolab
from dipolab import Simulation


@pytest.mark.parametrize(
    "settings",
    [
        {"size": 3},
        {"size": -8},
        {"size": 10**30},
        {"size": 8.5},
        {"size": 8, "lattice": "honeycomb"},
        {"temperature": float("nan")},
        {"temperature": float("inf")},
        {"seed": 2**64},
        {"algorithm": "wolff"},
        {"start": "sideways"},
    ],
    ids=str,
)
def test_a_bad_value_gets_the_text_of_the_command_line(settings, cli):
    with pytest.raises(ValueError, match="must be") as caught:
        Simulation(**settings)
    assert cli("run", **settings, status=2) == f"error: --{caught.value}\n"


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda _: Simulation(temperatur=1), TypeError, "did you mean temperature"),
        (lambda _: Simulation(size="8"), TypeError, "size must be a whole number from 4 to 2048, not str"),
        (lambda _: Simulation(size=True), TypeError, "not bool"),
        (lambda _: Simulation(temperature=[1]), TypeError, "not list"),
        (lambda _: Simulation(temperature=1j), TypeError, "not complex"),
        (lambda _: Simulation(temperature=None), TypeError, "not NoneType"),
        (lambda _: Simulation(algorithm=1), TypeError, "one of metropolis"),
        (lambda _: Simulation(box_radius=0, or_ratio=1), ValueError, "has no box"),
        (lambda _: Simulation(start="missing.csv"), FileNotFoundError, "missing.csv"),
        (lambda _: Simulation(start="continued from a"), ValueError, "start must be"),
        (lambda _: Simulation.load("missing.ron"), FileNotFoundError, "missing.ron"),
        (lambda _: Simulation.load("."), OSError, "folder"),
        (lambda _: Simulation.load(3), TypeError, "must be a path"),
        (lambda sim: sim.save("no/such/folder.ron"), FileNotFoundError, "its folder does not exist"),
        (lambda sim: sim.save("."), OSError, "names a folder"),
        (lambda sim: sim.save(""), ValueError, "empty"),
        (lambda sim: sim.run(-1), ValueError, "sweeps must be"),
        (lambda sim: sim.run(1.5), ValueError, "sweeps must be"),
        (lambda sim: sim.run(10**16), ValueError, "from 0 to 1,000,000,000,000,000"),
        (lambda sim: sim.run(10**30), ValueError, "sweeps must be"),
        (lambda sim: sim.warm_up(float("nan")), ValueError, "sweeps must be"),
        (lambda sim: sim.warm_up("10"), TypeError, "not str"),
        (lambda sim: sim.run(11, also="binder"), ValueError, "no value in a single cycle"),
        (lambda sim: sim.run(11, also="circulation"), ValueError, "needs a free shape"),
        (lambda sim: sim.run(11, progress="no"), TypeError, "True or False"),
        (lambda sim: sim.set(size=16), ValueError, "of the running lattice"),
        (lambda sim: sim.set(seed=2), ValueError, "with which the chain began"),
        (lambda sim: sim.set(field_x=1, temperature=0), ValueError, "from 0.01 to 100"),
        (lambda sim: sim.set(colour=0), TypeError, "the settings are algorithm"),
        (lambda sim: setattr(sim, "angles", np.full((8, 8), np.nan)), ValueError, "x = 0, y = 0 is NaN"),
        (lambda sim: setattr(sim, "angles", np.full((8, 8), np.inf)), ValueError, "is inf"),
        (lambda sim: setattr(sim, "angles", np.ma.masked_equal(np.eye(8), 0)), ValueError, "x = 1, y = 0"),
        (lambda sim: setattr(sim, "angles", np.zeros((4, 16))), ValueError, r"shape \(8, 8\)"),
        (lambda sim: setattr(sim, "angles", np.broadcast_to(0.0, (10**6, 10**6))), ValueError, "shape"),
        (lambda sim: setattr(sim, "angles", np.zeros((8, 8), complex)), TypeError, "real numbers"),
        (lambda sim: setattr(sim, "angles", None), TypeError, "real numbers"),
        (lambda _: dipolab.estimate([1, np.nan]), ValueError, "sample 1 of the series is NaN"),
        (lambda _: dipolab.estimate(np.zeros((9, 9))), ValueError, "one dimension"),
        (lambda _: dipolab.estimate(np.broadcast_to(0.0, 10**12)), ValueError, "the limit is"),
        (lambda _: dipolab.estimate(["1"]), TypeError, "real numbers"),
        (lambda _: dipolab.scan("out", size=[]), ValueError, "no values"),
        (lambda _: dipolab.scan("out", size=[8, None]), TypeError, "not NoneType"),
        (lambda _: dipolab.scan("out", seed=itertools.count()), ValueError, "too many values"),
        (lambda _: dipolab.scan("out", seed=range(400), size="4:400"), ValueError, "the limit is 100,000"),
        (lambda _: dipolab.scan("out", sizes=[8]), TypeError, "did you mean size"),
        (lambda _: dipolab.scan("out", size=[8, 16], chain="size"), ValueError, "impossible"),
        (lambda _: dipolab.scan("out", jobs=0), ValueError, "jobs must be"),
        (lambda _: dipolab.scan("out", shard=(0, 0)), ValueError, "shard must be"),
        (lambda _: dipolab.scan("out", sweeps=10**16), ValueError, "sweeps must be"),
        (lambda _: dipolab.report("missing"), FileNotFoundError, "missing"),
        (lambda _: dipolab.report("."), OSError, "no scan.json"),
    ],
)
def test_bad_input_is_refused_in_clear_words_and_changes_nothing(call, kind, words):
    sim, twin = Simulation(size=8, seed=1), Simulation(size=8, seed=1)
    sim.run(22)
    with pytest.raises(kind, match=words):
        call(sim)
    sim.run(22)
    twin.run(44)
    assert (sim.settings, sim.summary()["energy"]) == (twin.settings, twin.summary()["energy"])
    assert not list(Path().iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
@pytest.mark.parametrize("call", ["Simulation(", "scan('out', "])
def test_a_lattice_that_outgrows_the_memory_allowed_is_a_memory_error(call):
    code = f"""
import dipolab, resource
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 500_000_000, -1))
dipolab.{call}size=2048, shape="disc")
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=60, check=False)
    assert done.returncode == 1
    assert b"MemoryError: out of memory" in done.stderr


def test_a_checkpoint_or_a_pickle_that_is_damaged_or_too_new_says_so():
    sim = Simulation(size=8)
    sim.save("a.ron")
    text = Path("a.ron").read_text()
    for damaged, words in [(text[:900], "a.ron, line"), (text.replace("format: 3", "format: 9"), "newer")]:
        Path("a.ron").write_text(damaged)
        with pytest.raises(OSError, match=words):
            Simulation.load("a.ron")
    with pytest.raises(ValueError, match="saved spins are 8×8"):
        pickle.loads(pickle.dumps(sim).replace(b"size: 8", b"size: 9"))
    with pytest.raises(ValueError, match="format 2, from a newer dipolab"):
        Simulation.__new__(Simulation).__setstate__({"format": 2})
