import base64
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dipolab
from dipolab import Simulation

ALGORITHMS = dipolab.settings()["algorithm"]["allowed"].removeprefix("one of ").split(", ")
CASES = [
    *({"algorithm": name} for name in ALGORITHMS),
    {"box_radius": 0},
    {"dipolar": 0, "exchange": 1, "lattice": "square", "algorithm": "cluster"},
    {"lattice": "honeycomb", "shape": "disc", "vacancies": 0.1, "field_y": -0.3, "start": "ordered"},
    {"seed": 2**64 - 1, "algorithm": "SCO"},
]


@pytest.mark.parametrize("case", CASES, ids=str)
def test_the_summary_and_the_series_are_those_of_the_command_line(case, cli, untimed):
    settings = {"size": 12, "temperature": 0.9, "seed": 7, **case}
    sim = Simulation(**settings)
    sim.warm_up(200)
    pieces = [sim.run(sweeps, also=["moment", "vortex_density"]) for sweeps in (1100, 0, 2200)]
    flags = {"warmup": 200, "sweeps": 3300, "series": "s.csv", "series_also": "moment,vortex-density"}
    assert untimed(sim.summary()) == untimed(cli("run", "--json", **settings, **flags))
    series = pd.concat(map(pd.DataFrame, pieces), ignore_index=True)
    written = pd.read_csv("s.csv", dtype=str).astype(float)
    pd.testing.assert_frame_equal(series, written, check_exact=True, check_dtype=False)


def test_a_long_call_has_every_row_once():
    sim = Simulation(size=32, seed=1)
    sim.warm_up(5_500)
    series = sim.run(1.1e4)
    assert list(series) == ["sweep", "energy", "magnetization", "mx", "my"]
    np.testing.assert_array_equal(series["sweep"], np.arange(5_511, 16_501, 11))
    assert series["energy"].mean() == pytest.approx(sim.summary()["energy"]["mean"], abs=1e-12)


def test_the_tables_give_every_setting_and_every_column():
    sim = Simulation(size=8, dipolar=0, exchange=1)
    assert list(dipolab.settings()) == list(sim.settings) == list(sim.summary()["settings"])
    assert Simulation(**sim.settings).settings == sim.settings
    assert all(f"  {name}: " in Simulation.__doc__ for name in sim.settings)
    columns = {name for name, entry in dipolab.observables().items() if entry["has_series"]} - {"circulation"}
    assert set(sim.run(11, also=columns)) == columns | {"sweep", "mx", "my"}
    assert dipolab.__version__ == sim.summary()["version"]


def test_angles_and_positions_are_indexed_y_then_x(cli):
    settings = {"size": 12, "lattice": "kagome", "vacancies": 0.1, "seed": 1}
    sim = Simulation(**settings)
    cli("run", **settings, warmup=0, sweeps=0, save_spins="spins.csv")
    table = pd.read_csv("spins.csv")
    expected = table["angle"].where(table["occupied"] == 1)
    np.testing.assert_allclose(sim.angles[table["y"], table["x"]], expected, atol=1e-6)
    assert sim.positions.shape == (12, 12, 2)
    np.testing.assert_allclose(sim.positions[2, 3], [3 + 2 / 2, 2 * np.sqrt(3) / 2])


@pytest.mark.parametrize("dtype", ["f2", "f4", "f8", ">f8", np.longdouble, "i1", "u8"])
def test_assigned_angles_may_have_any_real_dtype_and_order(dtype):
    sim, angles = Simulation(size=6), np.random.default_rng(1).integers(0, 4, (6, 6))
    typed = angles.astype(dtype)
    strided = np.repeat(typed[::-1], 2, axis=1)[::-1, ::2]
    for given in [typed, np.asfortranarray(typed), strided, pd.DataFrame(angles), angles.tolist()]:
        sim.angles = np.zeros((6, 6))
        sim.angles = given
        np.testing.assert_allclose(sim.angles, angles, atol=1e-6)


def test_angles_can_be_assigned_back_where_sites_are_empty():
    sim = Simulation(size=12, shape="disc", seed=1)
    sim.run(110)
    before = sim.angles
    sim.angles += 1
    assert np.isnan(before).any()
    np.testing.assert_allclose(np.cos(sim.angles), np.cos(before + 1), atol=1e-6)
    assert sim.summary()["sweeps"] == 0


@pytest.mark.parametrize("change", [{"temperature": 0.5}, {"algorithm": "heat-bath"}, {"temperature": 0.849}])
def test_set_keeps_the_spins_and_restarts_the_averages(change):
    sim = Simulation(size=8, seed=1)
    sim.run(110)
    before = sim.angles
    sim.set(**change)
    np.testing.assert_array_equal(sim.angles, before)
    assert change.items() <= sim.settings.items()
    energy = sim.run(220)["energy"].mean()
    assert (sim.summary()["sweeps"], sim.summary()["energy"]["mean"]) == (220, pytest.approx(energy))


def test_a_file_of_spins_gives_the_start_and_the_size(fixtures, cli, untimed):
    Path("spins").write_bytes((fixtures / "spins.csv").read_bytes())
    summary = cli("run", "--json", start="./spins", seed=1, warmup=0, sweeps=0)
    assert untimed(Simulation(start=Path("spins"), seed=1).summary()) == untimed(summary)
    assert summary["settings"]["size"] == 5


def test_warnings_about_a_run_are_python_warnings_that_point_at_the_caller():
    sim = Simulation(size=8, seed=1, temperature=3, algorithm="sublattice", or_ratio=0)
    sim.warm_up(100)
    sim.run(5)
    with pytest.warns(dipolab.RunWarning, match="too short") as caught:
        summary = sim.summary()
    assert [str(warning.message) for warning in caught] == summary["warnings"]
    assert caught[0].filename == __file__
    sim.run(20_000)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert sim.summary()["tau_reliable"]


def test_a_notebook_gets_the_picture_and_the_averages_with_text_as_text(fixtures, cli):
    name = "a&lt;b'.csv"
    Path(name).write_bytes((fixtures / "spins.csv").read_bytes())
    sim = Simulation(start=name, seed=1)
    sim.run(110)
    page = sim._repr_html_()
    assert "a&amp;lt;b&#x27;.csv" in page
    assert "Binder cumulant" in page
    assert "Warning" in page
    cli("run", start=name, seed=1, warmup=0, sweeps=110, picture="drawn.png", width=360)
    assert base64.b64encode(Path("drawn.png").read_bytes()).decode() in page
    assert "size=5" in repr(sim)
