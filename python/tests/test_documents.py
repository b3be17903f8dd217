"""The notebooks, the manual's page and the stubs."""

import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

FOLDER = Path(__file__).parents[1]

# What each notebook says of its results. The scatter of 30 means is known to 1/√58, and 4σ are allowed.
CLAIMS = {
    "lab": """
assert summed[round(6 * tau)] == pytest.approx(tau, rel=4 * np.sqrt(24 * tau / m.size))
assert runs["error"].mean() == pytest.approx(scatter, rel=4 / np.sqrt(58))
assert scatter > 5 * runs["naive"].mean()
noise = np.hypot(error[12], error[24])
assert difference.iloc[0] > 4 * noise.iloc[0] and difference.iloc[-1] < -4 * noise.iloc[-1]
assert crossing == pytest.approx(reported["mean"], abs=4 * noise[0.85] / abs(fit.deriv()(crossing)))
""",
    "research": """
assert bond_correlations(np.ones((4, 4))) == pytest.approx((0.5, 0.5))
hottest = correlations[correlations["T"] == 3].set_index("part")
assert (hottest["mean"].abs() > 4 * hottest["error"]).all()
assert hottest["mean"]["along"] > 0 > hottest["mean"]["across"]
assert followed[4000] > 0.75 and followed[250] < 0.25
""",
}


def execute(notebook):
    return NotebookClient(notebook, timeout=600).execute()


@pytest.mark.parametrize("path", sorted(FOLDER.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_is_stored_without_outputs_and_shows_what_it_says(path):
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    notebook.cells.append(nbformat.v4.new_code_cell("import pytest" + CLAIMS[path.stem]))
    outputs = [output for cell in execute(notebook).cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) >= 3


@pytest.mark.parametrize("progress", [True, False])
def test_jupyter_shows_progress_unless_asked_not_to(progress):
    code = f"""
import contextlib, signal, threading, dipolab
sim = dipolab.Simulation(size=8)
for call in [sim.warm_up, sim.run]:
    threading.Timer(1.2, signal.raise_signal, [signal.SIGINT]).start()
    with contextlib.suppress(KeyboardInterrupt):
        call(1e12, progress={progress})
"""
    shown = []

    class Watching(NotebookClient):
        def process_message(self, message, *arguments):
            if "display_data" in message["msg_type"]:
                shown.append(message["content"]["data"]["text/html"])
            return super().process_message(message, *arguments)

    cell = nbformat.v4.new_code_cell(code)
    notebook = Watching(nbformat.v4.new_notebook(cells=[cell]), timeout=60).execute()
    assert len(notebook.cells[0].outputs) == int(progress)
    if progress:
        assert shown[0].startswith("<progress")
        assert "measuring" in shown[-2]
        assert shown[-1] == ""
    else:
        assert shown == []


def test_the_code_of_the_manual_runs():
    page = (FOLDER.parent / "docs" / "python.md").read_text(encoding="utf-8")
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    assert len(names["report"]["runs"]) == 6


def test_the_stubs_match_the_module():
    done = subprocess.run(
        [sys.executable, "-m", "mypy.stubtest", "dipolab"], capture_output=True, check=False
    )
    assert done.returncode == 0, done.stdout.decode()
