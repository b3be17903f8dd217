"""Exact Monte Carlo for plane rotators with dipolar coupling.

    sim = dipolab.Simulation(size=32, temperature=0.85, algorithm="sublattice", seed=1)
    sim.warm_up(2000)
    series = sim.run(20_000)
    sim.summary()["binder"]

All quantities are in reduced units. Spins have length 1, and lengths are in nearest-neighbour spacings a.
Energies, k_B T, J and h are in units of the dipolar coupling of nearest neighbours at g = 1, μ₀μ²/4πa³.
Angles are in radians, and times in sweeps.
"""

from . import _core
from ._estimate import estimate
from ._report import Figure, Report, report
from ._scan import scan
from ._simulation import Simulation
from ._tables import observables, settings
from ._warnings import RunWarning

__all__ = [
    "Figure",
    "Report",
    "RunWarning",
    "Simulation",
    "estimate",
    "observables",
    "report",
    "scan",
    "settings",
]
__version__: str = _core.VERSION

# Pickles name a class by its module, and the private ones may change.
for _class in (Figure, Report, RunWarning, Simulation):
    _class.__module__ = __name__
