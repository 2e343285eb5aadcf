import collections
import itertools
import json
import os
import subprocess

import pytest

from support.cli import EXAMPLES, REFERENCE, Cli


@pytest.fixture
def ink(tmp_path, monkeypatch):
    """The command line, in an empty folder with its own cache."""
    monkeypatch.chdir(tmp_path)
    for name in "CACHE", "STATE", "DATA", "CONFIG":
        monkeypatch.setenv(f"XDG_{name}_HOME", str(tmp_path / name.lower()))
    return Cli(os.environ["INKBENCH"])


@pytest.fixture(params=["ssd1680", "uc8159", "uc8253"])
def example(request):
    return EXAMPLES / f"{request.param}.ink.json"


@pytest.fixture
def corpus():
    if not REFERENCE:
        pytest.skip("INKBENCH_REFERENCE is not set")
    return REFERENCE / "corpus"


class Board:
    """The firmware in simavr, behind a pseudo-terminal."""

    def __init__(self, chip, mhz=16, wires=4, boot_ms=0, panel=None, firmware=None):
        self.process = subprocess.Popen(
            [
                os.environ["SIM_PTY"],
                os.environ[firmware or f"FIRMWARE_{mhz}"],
                str(mhz),
                chip,
                str(wires),
                str(boot_ms),
                *([str(panel)] if panel else []),
            ],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.port = next(line for line in self.process.stdout if line.startswith("port ")).split()[
            1
        ]

    def press(self):
        self.process.stdin.write("p")
        self.process.stdin.flush()

    def stop(self):
        return json.loads(self.process.communicate(timeout=60)[0])


@pytest.fixture
def board(ink):
    """Makes boards, and has libserialport accept their terminals."""
    if "SIM_PTY" not in os.environ:
        pytest.skip("built without simavr")
    ink.env = {"LD_PRELOAD": os.environ["SHIM"]}
    boards = []

    def make(*args, **options):
        boards.append(Board(*args, **options))
        return boards[-1]

    yield make
    for each in boards:
        each.process.kill()
        each.process.wait()


def pytest_collection_modifyitems(items):
    """With INKBENCH_TEST_EVERY=3, a test with many cases runs the first and every third after."""
    every = int(os.environ.get("INKBENCH_TEST_EVERY", 1))
    counts = collections.defaultdict(itertools.count)
    items[:] = [item for item in items if next(counts[item.function]) % every == 0]


def pytest_sessionfinish(session):
    """Meson reports a skip for this exit status."""
    stats = session.config.pluginmanager.get_plugin("terminalreporter").stats
    if session.exitstatus == 0 and "skipped" in stats and "passed" not in stats:
        session.exitstatus = 77
