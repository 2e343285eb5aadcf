import shutil
from pathlib import Path

import pytest

from support.cli import EXAMPLES
from support.window import Window


@pytest.fixture
def window(ink):
    """Opens windows. Any word from GTK fails the test."""
    windows = []

    def start(*args):
        windows.append(Window(*args))
        return windows[-1]

    yield start
    ends = [each.process.poll() for each in windows]
    for each in windows:
        each.kill()
    assert [each.complaints() for each in windows] == [""] * len(windows)
    assert set(ends) <= {None, 0, -9, 130}


@pytest.fixture
def project(ink):
    """The SSD1680 example. Its first band has 205 frames at 50 Hz; the first phase, 34."""
    return Path(shutil.copy(EXAMPLES / "ssd1680.ink.json", "panel.ink.json")).resolve()
