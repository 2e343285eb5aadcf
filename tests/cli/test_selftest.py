"""The self-test, on sound fixtures and on ones with a wire off."""
import re
from pathlib import Path

import pytest

from support.cli import Panel, writes
from support.otp import harmless

PANELS = {"ssd1680": "mdeo0213b1s", "uc8253": "se0352n14", "uc8159": "gdew0583z21"}


def selftest(ink, port, *options, status=0):
    done = ink("selftest", "--port", port, "--trace", "t.regs", *options, status=status)
    report = Path("inkbench-selftest.txt").read_text()
    assert done.out in report
    return report


@pytest.mark.parametrize("chip", PANELS)
def test_a_sound_fixture_passes_unharmed_and_rested(ink, chip):
    panel = Panel(chip, name="Ada Lovelace.json")
    blank = panel.memory()
    report = selftest(ink, panel.port, "--panel", PANELS[chip])
    for step in "link", "BUSY", "reset", "reads", "temperature", "refresh":
        assert re.search(f"^ok +{step} ", report, re.M)
    assert "FAILED" not in report and "Lovelace" not in report and "The test takes" in report
    trace = Path("t.regs").read_text()
    assert harmless({"trace": trace, "sent": writes(trace)}, chip) and panel.memory() == blank

    events = "".join(re.findall("^# (Refreshing|resting for 180 s)", trace, re.M))
    assert ("RefreshingRefreshing" in events) == (chip == "ssd1680")


@pytest.mark.parametrize("chip", PANELS)
def test_the_chip_is_found_out_and_said_to_be_a_guess(ink, chip):
    report = selftest(ink, Panel(chip).port, "--quick")
    assert re.search(f"^limited +panel .*{chip.upper()}", report, re.M)
    assert "found " not in report


@pytest.mark.parametrize("chip", PANELS)
@pytest.mark.parametrize(
    "fault, step, wire",
    [
        ("no-panel", "BUSY", "flat cable"),
        ("dead-busy", "BUSY", "Look at BUSY"),
        ("dead-reset", "reset", "Look at RESET"),
        ("stuck-busy", "refresh", "booster"),
    ],
)
def test_a_failure_names_the_wire(ink, chip, fault, step, wire):
    port = Panel(chip, faults=[fault]).port
    last = selftest(ink, port, "--chip", chip, status=3).splitlines()[-1]
    assert re.match(f"FAILED +{step} ", last) and wire in last


def test_a_one_way_carrier_is_limited_and_still_timed(ink):
    port = Panel("uc8253", faults=["noisy-data-line", "fixed-supply"]).port
    report = selftest(ink, port, "--chip", "uc8253")
    assert re.search("^limited +reads .*SDA", report, re.M) and "unplug USB" in report
    assert "dead group" in report and "°C" not in report and "CRC" not in report
    assert "name the panel" in selftest(ink, port)


@pytest.mark.parametrize("faults, meaning", [([], "goes on"), (["gap-ends-lut"], "ends the LUT")])
def test_an_experiment_tells_two_kinds_of_chip_apart(ink, faults, meaning):
    report = selftest(ink, Panel("uc8253", faults=faults).port, "--chip", "uc8253")
    assert re.search(f"dead group .*{meaning}", report)
    assert re.search(f"empty group .*{meaning}", report)
    assert re.search("CRC .*agrees", report)


def test_unknown_rates_are_measured(ink):
    # The virtual chip's stand-in for code 0, and the page's inferred 75 Hz.
    report = selftest(ink, "virtual", "--chip", "ssd1680")
    assert re.search(r"rate code 0 +15 Hz \(unknown", report)
    assert re.search(r"rate code 3 +75 Hz \(inferred", report)


def test_a_port_that_cannot_be_opened_is_reported_without_its_name(ink):
    ink("selftest", "--port", Path("ada/tty").resolve(), "-o", "r.txt", status=3)
    report = Path("r.txt").read_text()
    assert "FAILED   link" in report and "ada/tty" not in report and str(Path.cwd()) not in report
