import copy
import multiprocessing
import os
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dipolab
from dipolab import Simulation

SETTINGS = {"size": 8, "temperature": 0.9, "seed": 3}


def test_a_checkpoint_goes_to_the_command_line_and_back_bit_for_bit(cli, untimed):
    sim = Simulation(**SETTINGS)
    sim.warm_up(110)
    sim.run(1100)
    sim.save(Path("a.ron"))
    cli("run", "a.ron", sweeps=1100, checkpoint="b.ron", series="continued.csv")
    sim = Simulation.load("b.ron")
    sim.run(1100)
    plain = cli("run", "--json", **SETTINGS, warmup=110, sweeps=3300, series="plain.csv")
    assert untimed(sim.summary()) == untimed(plain)
    pd.testing.assert_frame_equal(pd.read_csv("continued.csv"), pd.read_csv("plain.csv").head(200))


def test_a_checkpoint_after_a_change_holds_only_the_new_rows(cli, untimed):
    sim = Simulation(**SETTINGS)
    sim.run(110)
    sim.set(temperature=2)
    sweeps = sim.run(220)["sweep"]
    sim.save("a.ron")
    assert untimed(cli("run", "a.ron", "--json", sweeps=0, series="s.csv")) == untimed(sim.summary())
    np.testing.assert_array_equal(pd.read_csv("s.csv")["sweep"], sweeps)


def test_the_warm_up_that_a_checkpoint_has_left_comes_first():
    Simulation(**SETTINGS).save("a.ron")
    Path("a.ron").write_text(
        Path("a.ron").read_text().replace("warmup_cycles_left: 0", "warmup_cycles_left: 5")
    )
    assert Simulation.load("a.ron").run(11)["sweep"].tolist() == [66]


@pytest.mark.parametrize(
    "name", ["checkpoint-1", "checkpoint-3", "disc-checkpoint-1", "sublattice-checkpoint-1", "session-1"]
)
def test_older_checkpoints_and_sessions_of_the_window_go_on_as_in_the_command_line(
    name, fixtures, cli, untimed
):
    path = fixtures / f"{name}.ron"
    sim = Simulation.load(path)
    sim.run(550)
    assert untimed(sim.summary()) == untimed(cli("run", str(path), "--json", sweeps=550))


def test_the_lanes_that_are_left_out_are_warned_of():
    Path("race.ron").write_text("(size: 8, lanes: [(algorithm: sco), (algorithm: clock)])")
    with pytest.warns(dipolab.RunWarning, match="2 lanes"):
        assert Simulation.load("race.ron").settings["algorithm"] == "sco"


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda sim: pickle.loads(pickle.dumps(sim))])
def test_a_copy_goes_on_as_the_original_does(duplicate, untimed):
    sim = Simulation(**SETTINGS)
    sim.label = "mine"
    sim.run(110)
    twin = duplicate(sim)
    np.testing.assert_equal(twin.run(110), sim.run(110))
    assert (untimed(twin.summary()), twin.label) == (untimed(sim.summary()), "mine")


def test_the_pickles_of_format_1_still_open(fixtures):
    sim, report = pickle.loads((fixtures / "python-1.pickle").read_bytes())
    assert (sim.settings["size"], sim.settings["seed"], sim.summary()["sweeps"]) == (4, 1, 110)
    assert sim.run(11)["sweep"].tolist() == [121]
    assert report.figures["energy-against-t"].data["y"].tolist() == [
        run["energy"]["mean"] for run in report["runs"]
    ]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_forked_processes_get_fresh_seeds_of_their_own():
    seeds = {fresh_seed()}
    for _ in range(2):
        with multiprocessing.get_context("fork").Pool(1) as pool:
            seeds.add(pool.apply(fresh_seed))
    assert len(seeds) == 3


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_threads_change_nothing_and_a_forked_process_goes_on_without_them():
    alone, shared = (Simulation(algorithm="sublattice", size=384, seed=1, threads=count) for count in (1, 2))
    assert (shared.threads, pickle.loads(pickle.dumps(shared)).threads) == (2, 1)
    np.testing.assert_array_equal(shared.run(11)["energy"], alone.run(11)["energy"])
    context = multiprocessing.get_context("fork")
    results = context.Queue()
    child = context.Process(target=lambda: results.put(shared.run(11)["energy"]), daemon=True)
    child.start()
    np.testing.assert_array_equal(results.get(timeout=60), alone.run(11)["energy"])
    with pytest.raises(ValueError, match="threads"):
        shared.threads = 0


def fresh_seed():
    return Simulation(size=4).settings["seed"]


def advanced(sim):
    sim.run(110)
    return sim


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_simulations_pass_through_a_pool_of_processes(method):
    sims = [Simulation(size=8, seed=seed) for seed in range(3)]
    with multiprocessing.get_context(method).Pool(2) as pool:
        returned = pool.map(advanced, sims)
    np.testing.assert_equal([sim.angles for sim in returned], [advanced(sim).angles for sim in sims])
