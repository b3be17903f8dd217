import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dipolab

COMMON = {"algorithm": "sublattice", "seed": 1, "warmup": 110}


def test_a_folder_passes_to_the_command_line_and_back_and_equals_a_plain_scan(cli, untimed):
    dipolab.scan("out", size=4, temperature=np.arange(0.8, 1.05, 0.1), sweeps=1100, **COMMON)
    said = cli("scan", out="out", size="4,6", temperature="0.8:1:0.1", sweeps=1100, **COMMON)
    assert "3 of 6 points to run" in said
    dipolab.scan(Path("out"), size=range(4, 8, 2), temperature="0.8:1:0.1", sweeps=2200, jobs=1, **COMMON)
    cli("scan", out="plain", size="4,6", temperature="0.8,0.9,1", sweeps=2200, **COMMON)

    report = dipolab.report("out")
    assert not Path("out/report").exists()
    assert report == cli("report", "out", "--json")
    assert list(map(untimed, report["runs"])) == list(map(untimed, dipolab.report("plain")["runs"]))


def test_chains_keep_their_order_and_shards_merge():
    for index in range(2):
        grid = {"size": [4, 6], "field_x": [1, -1, 1], "chain": "field_x", "sweeps": 110}
        dipolab.scan(f"shard-{index}", shard=(index, 2), **grid, **COMMON)
    assert len(dipolab.report("shard-0")["runs"]) == 3
    runs = dipolab.report("shard-0", "shard-1")["runs"]
    assert [run["settings"]["field_x"] for run in runs] == [1, -1, 1] * 2
    assert runs[1]["settings"]["start"].startswith("continued from")


def test_the_figures_have_the_pictures_and_the_numbers_of_a_saved_report():
    dipolab.scan("out", size=[4, 6], temperature=[0.7, 0.9, 1.1], sweeps=5_000, **COMMON)
    report = pickle.loads(pickle.dumps(dipolab.report("out", out="saved")))
    assert set(report.figures) == {path.stem for path in Path("saved").glob("*.svg")} != set()
    for name, figure in report.figures.items():
        assert figure._repr_svg_() == Path(f"saved/{name}.svg").read_text(encoding="utf-8")
        table = pd.read_csv(f"saved/{name}.csv", dtype=str).dropna(subset="reliable")
        data = pd.DataFrame(figure.data)
        np.testing.assert_array_equal(data.iloc[:, 1:5], table.iloc[:, 1:5].astype(float))
        assert data["reliable"].tolist() == (table["reliable"] == "true").tolist()
    report["warnings"].append("<script>")
    assert "&lt;script&gt;" in report._repr_html_()
    assert "<img" in report._repr_html_()


def test_notes_and_warnings_are_python_warnings():
    with pytest.warns(dipolab.RunWarning) as caught:
        dipolab.scan("out", size=4, box_radius=[0, 2], or_ratio=1, temperature="0.5:1:11", sweeps=10)
    assert "skipped --box-radius 0" in str(caught[0].message)
    assert "a step, not a count" in str(caught[1].message)
    with pytest.warns(dipolab.RunWarning, match="100τ"):
        dipolab.report("out")
    with pytest.raises(ValueError, match="A folder can only grow"):
        dipolab.scan("out", size=6)


@pytest.mark.parametrize("name", ["scan-1", "scan-2", "scan-3"])
def test_older_folders_are_reported_as_by_the_command_line(name, fixtures, cli):
    assert dipolab.report(fixtures / name) == cli("report", str(fixtures / name), "--json", out="report")
