"""The tests run on the installed wheel. DIPOLAB names the command line to compare it with."""

import json
import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def fixtures():
    return Path(__file__).parents[2] / "tests" / "fixtures"


@pytest.fixture
def cli():
    """Runs the command line, with keywords as flags. Returns its JSON, or its standard error."""

    def run(*words, status=0, **flags):
        flags = [f"--{name.replace('_', '-')}={value}" for name, value in flags.items()]
        command = [os.environ["DIPOLAB"], *words, *flags]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=False)
        assert done.returncode == status, done.stderr
        return json.loads(done.stdout) if "--json" in words and status == 0 else done.stderr

    return run


@pytest.fixture
def untimed():
    """A summary without its timings."""

    def strip(summary):
        cost = {name: value for name, value in summary["cost"].items() if "seconds" not in name}
        del cost["ns_per_update"]
        return {**summary, "cost": cost}

    return strip
