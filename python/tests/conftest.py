import json
import subprocess
import sys
from pathlib import Path

import matplotlib
import pytest

matplotlib.use("agg")


class Program:
    """The command line that the package installs."""

    path = Path(sys.executable).with_name("osghotrg")

    def run(self, command):
        return subprocess.run([self.path, *command.split()], capture_output=True, text=True, check=False)

    def text(self, command):
        done = self.run(command)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def json(self, command):
        return json.loads(self.text(f"{command} --format json"))


@pytest.fixture
def program():
    return Program()


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def script():
    """Runs code in a new interpreter, which may be interrupted or forked."""

    def run(code):
        done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120, check=False)
        assert done.returncode == 0, done.stderr
        return done

    return run
