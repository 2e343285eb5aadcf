"""Drag and drop, and the clipboard, with another program at the other end."""
import os
import subprocess
import sys
from pathlib import Path

import pytest

from support.cli import run
from support.window import until

PEER = [sys.executable, Path(__file__).with_name("peer.py")]
QUIET = {**os.environ, "GTK_A11Y": "none"}


@pytest.fixture
def peer():
    started = []

    def start(*args):
        started.append(subprocess.Popen([*PEER, *args], stdout=subprocess.PIPE, env=QUIET))
        assert started[-1].stdout.readline() == b"ready\n"

    yield start
    for process in started:
        process.kill()
        process.communicate()


def clipboard():
    return subprocess.run([*PEER, "paste"], capture_output=True, text=True, env=QUIET).stdout


def drop(app, taken):
    """Xdnd takes several exchanges, so the pointer keeps moving until the window has the data."""
    # In a corner that no dialog covers, or one more try would press a button of it.
    found = ["search", "--sync", "--onlyvisible", "--name", "^Peer$"]
    run("xdotool", *found, "windowmove", "--sync", 1200, 660)

    def once():
        app.drag(1230, 690, -600, -360, steps=12)
        return app.has(taken)

    until(once, "the drop")


def test_a_dropped_project_opens(window, project, peer):
    app = window()
    peer("file", project)
    drop(app, "4100 ms")
    app.find("panel.ink.json", "label")


def test_dropped_text_becomes_a_band_with_a_name_and_a_range(ink, window, project, peer):
    app = window(project)
    peer("text", ink("export", project, "--format", "regs", "--band", "room").out)
    drop(app, "Import dropped text")
    app.answer("Add as a Band")
    app.answer("Add")
    app.find("Give it at least one limit.*")
    app.fill("Name", "frost")
    app.fill("To °C", "5")
    app.answer("Add")
    app.find("Band frost.*")
    app.find("up to 5 °C, bw")


def test_the_import_dialog_is_told_where_headers_are(window):
    Path("parts").mkdir()
    Path("parts/tail.inc").write_text("0x22, 0x22, 0x22, 0x22, 0x22, 0x22, 0, 0, 0\n")
    Path("lut.c").write_text('const char lut[] = {' + "1, " * 144 + '\n#include "tail.inc"\n};\n')
    app = window("lut.c")
    app.find("(?s).*the Headers field says where headers are.*")
    app.fill("Headers", "parts")
    app.focus("Import lut.c")
    app.keys("Return")
    app.find("153 bytes, SSD1680")


def test_cells_go_to_and_from_a_spreadsheet_and_other_text_is_imported(ink, window, project, peer):
    app = window(project)
    app.find("Group 1, Phase 1: VSL 34")
    peer("copy", "11\tVSH2 12\r\n13\t14\r\n")
    app.keys("ctrl+v")
    app.find("Group 1, Phase 2: VSH2 12")
    app.keys("shift+Down", "ctrl+c")
    until(lambda: clipboard() == "VSL 11\nVSH1 13\n", "the copy")
    app.keys("ctrl+z")
    app.find("4100 ms")

    peer("copy", ink("export", project, "--format", "regs", "--band", "room").out)
    app.keys("ctrl+v")
    app.focus("^Import pasted text$")
    app.find(".*The panel is taken to be.*; the Chip menu chooses another.*")
    app.keys("Return")
    app.find("• Untitled", "label")
