"""The tuning loop on carriers as they are sold."""
import os
import pty
from pathlib import Path

import pytest

from support.cli import EXAMPLES, Panel, writes

ONE_WAY = ["open-data-line", "dead-data-line", "noisy-data-line", "fading-data-line"]
AS_SOLD = ["fixed-supply", "reset-cuts-supply", "no-programmer"]


def chip_of(example):
    return example.name.partition(".")[0]


@pytest.mark.parametrize("faults", [[each] for each in ONE_WAY + AS_SOLD], ids=str)
def test_an_upload_runs_the_band(ink, example, faults):
    port = ["--port", Panel(chip_of(example), faults=faults).port]
    done = ink("upload", example, *port, "--temp", 20, "--trace", "t.regs")
    assert done.err.count("data line cannot be read") == (faults[0] in ONE_WAY)
    sent = dict(writes(Path("t.regs").read_text()))
    assert ink.registers(example, "--temp", 20).items() - sent.items() == set()
    assert "far from the predicted" not in done.err


@pytest.mark.parametrize("line", ONE_WAY)
def test_a_floating_line_is_never_taken_for_data(ink, example, line):
    port = ["--port", Panel(chip_of(example), faults=[line, *AS_SOLD[:2]]).port]
    for command in ["identify"], ["temperature"], ["vcom"], ["otp", "read"]:
        done = ink(*command, example, *port, status=3)
        assert "does not answer on the data line" in done.err
        assert not any(unit in done.out for unit in ("°C", " V", "answers as"))
    said = ink("upload", example, *port, status=3).err
    assert "--temp" in said and said.count("data line cannot be read") == 1


def test_a_person_is_asked_for_the_temperature(ink):
    keyboard, terminal = pty.openpty()
    port = Panel("uc8253", faults=["noisy-data-line"]).port
    upload = ink.start("upload", EXAMPLES / "uc8253.ink.json", "--port", port, stdin=terminal)
    os.write(keyboard, b"chilly\n2,5\n")
    out, err = upload.communicate(timeout=60)
    assert upload.returncode == 0 and '"cold"' in out and err.count("temperature in °C") == 2


def test_no_panel_is_not_taken_for_a_one_way_carrier(ink, example):
    port = Panel(chip_of(example), faults=["no-panel"]).port
    said = ink("upload", example, "--port", port, status=3).err
    assert "no panel" in said and "uploads work" not in said


def test_a_burn_is_refused_with_the_reason(ink, example):
    panel = Panel(chip_of(example), faults=AS_SOLD)
    blank = panel.memory()
    said = ink("otp", "burn", example, "--port", panel.port, "--yes", status=4).err
    assert "has no VPP" in said or "has no wires to the flash" in said
    assert panel.memory() == blank
