import numpy as np
import pandas as pd
import pyerrors
import pytest
from scipy.signal import lfilter

import dipolab


@pytest.mark.parametrize("rho", [0, 0.5, 0.9, 0.99])
@pytest.mark.parametrize("seed", range(3))
def test_ar1_series_get_the_error_and_the_tau_of_pyerrors(rho, seed):
    series = 3 + lfilter([1], [1, -rho], np.random.default_rng(seed).normal(size=100_000))
    theirs = pyerrors.Obs([series], ["chain"])
    theirs.gamma_method()
    expected = {"mean": theirs.value, "error": theirs.dvalue, "tau": theirs.e_tauint["chain"]}
    assert dipolab.estimate(series) == pytest.approx(expected, rel=0.05)


def test_a_series_of_a_run_gets_the_error_of_its_summary_with_tau_in_samples():
    sim = dipolab.Simulation(size=8, algorithm="sublattice", seed=1)
    sim.warm_up(1_000)
    series, energy = pd.DataFrame(sim.run(20_000)), sim.summary()["energy"]
    assert dipolab.estimate(series["energy"]) == pytest.approx({**energy, "tau": energy["tau"] / 11})


def test_what_a_series_cannot_give_is_none():
    with pytest.warns(dipolab.RunWarning, match="too short"):
        assert dipolab.estimate([True, False]) == {"mean": 0.5, "error": None, "tau": None}
    with pytest.warns(dipolab.RunWarning, match="too short"):
        assert dipolab.estimate([]) == {"mean": None, "error": None, "tau": None}
    with pytest.warns(dipolab.RunWarning, match="under 20τ"):
        assert dipolab.estimate(range(1000))["error"] is None
