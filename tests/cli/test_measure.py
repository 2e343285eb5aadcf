"""measure, tune, sweep and qualify, on the virtual ink and with stand-ins for instruments."""
import csv
import json
import os
import re
from pathlib import Path

import pytest

from support.cli import ROOT, run, writes

VIRTUAL = ["--port", "virtual", "--meter", "virtual"]
PANELS = sorted((ROOT / "data" / "panels").glob("*.json"))
CHIPS = {panel["chip"]: panel for panel in (json.loads(path.read_text()) for path in PANELS)}


def small(ink, mode="bw", chip="ssd1680", **more):
    """A project on a patch of glass that needs no rest."""
    height = 304 if CHIPS[chip]["height"] > 400 else 64  # a large chip has a least count of gates
    panel = {**CHIPS[chip], "width": 64, "height": height, "min_interval_s": 0, "limits": {}}
    panel.update(id="patch", red=mode == "bwr", min_celsius=10, max_celsius=40, **more)
    Path("patch.json").write_text(json.dumps(panel))
    return ink("new", "--panel", "patch.json", "--mode", mode, "-o", "p.json", status=None)


def script(name, body):
    Path(name).write_text(f"#!/bin/sh\n{body}\n")
    Path(name).chmod(0o755)
    return f"command:./{name}"


def glass(chip="ssd1680", **keys):
    head = {"format": "inkbench-virtual-panel", "version": 1, "chip": chip}
    Path("glass.json").write_text(json.dumps({**head, **keys}))
    return ["--port", "virtual:glass.json", "--meter", "virtual"]


def band(path="p.json"):
    return json.loads(Path(path).read_text())["bands"][0]


def test_figures_follow_the_cie_formulas(ink):
    small(ink)
    typed = b"20\nwhat\n21\n61.7\n63\n"
    done = ink("measure", "p.json", "--port", "virtual", "--meter", "manual", "--json", stdin=typed)
    trial = json.loads(done.out)["trials"][0]
    assert (trial["white"], trial["black"], trial["ghosting"]) == (61.7, 21, 1.3)
    assert trial["reflectance"] == pytest.approx(30.05, abs=0.01)
    assert trial["contrast"] == pytest.approx((77.7 / 37) ** 3, abs=0.01)
    assert "That was not L*" in done.err
    assert band()["measurements"][0]["meter"] == "manual"


@pytest.mark.parametrize("chip", CHIPS)
def test_every_chip_and_mode_is_tuned(ink, chip):
    modes = [m for m in ["bw", "bwr", "gray4", "diff"] if not small(ink, m, chip).returncode]
    assert modes
    for mode in modes:
        small(ink, mode, chip)
        budget = {"gray4": 130}.get(mode, 65)
        ink("tune", "p.json", *VIRTUAL, "--budget", budget, "-o", "t.json")
        before, after = (ink.json("info", name)["bands"][0] for name in ["p.json", "t.json"])
        # A start that is too weak must grow, and greys take most of so small a budget.
        if ink("measure", "p.json", *VIRTUAL, status=None).returncode == 0:
            assert after["duration_ms"] < before["duration_ms"] + (mode == "gray4")
        assert "dc-balance" not in [finding["id"] for finding in ink.findings("t.json")]
        ink("measure", "t.json", *glass(chip, ink={"noise_l": 0}))


def test_a_weak_band_is_lengthened_within_the_budget(ink):
    small(ink)
    slow = glass(celsius=-25)
    assert "MISSED" in ink("measure", "p.json", *slow, status=1).out
    ink("tune", "p.json", *slow, "--budget", 70, "--trace", "t.regs", "-o", "t.json")
    sent = writes(Path("t.regs").read_text())
    assert 10 < sum(command == 0x24 for command, _ in sent) <= 70
    assert {data for command, data in sent if command == 0x04} == {ink.registers("p.json")[0x04]}
    ink("measure", "t.json", *glass(celsius=-25, ink={"noise_l": 0}))


def test_a_tuned_partial_refresh_also_passes_straight_after_a_full_one(ink):
    small(ink, "diff")
    clinging = {"memory": 0.25, "black_l": 8, "white_l": 72}
    ink("tune", "p.json", *glass(ink=clinging), "--black", 14, "-o", "t.json")
    ink("measure", "t.json", *glass(ink={**clinging, "noise_l": 0}), "--black", 14)


def test_a_weak_red_is_mended_where_no_even_stretch_would_do(ink):
    small(ink, "bwr")
    for group in 1, 3:
        ink("edit", "p.json", "frames", "LUT0", group, 2, 1 if group == 1 else 3)
    slow = {"red_ms": 900, "noise_l": 0}
    ink("tune", "p.json", *glass(ink=slow), "--limit", "red_a=36", "-o", "t.json")
    ink("measure", "t.json", *glass(ink=slow), "--limit", "red_a=36")


def test_each_example_can_be_tuned_to_its_panels_limits(ink, example):
    ink("tune", example, *VIRTUAL, "--band", "room", "-o", "t.json")
    ink("check", "t.json", "--strict")
    ink("measure", "t.json", "--band", "room", *glass(example.name[:-9], ink={"noise_l": 0}))


@pytest.mark.parametrize("order", [(3, 2, 1, 0), (0, 2, 1, 3)])
def test_grey_rows_in_another_order_show_the_shades_asked_for(ink, order):
    small(ink, "gray4")
    still = glass(ink={"noise_l": 0})
    before = ink("measure", "p.json", *still, status=None).out
    assert "gray-order" not in [finding["id"] for finding in ink.findings("p.json")]
    registers = ink.registers("p.json")
    table = registers[0x32]
    registers[0x32] = b"".join(table[12 * row : 12 * row + 12] for row in order) + table[48:]
    Path("o.regs").write_text("".join(f"{c:02X}: {d.hex(' ')}\n" for c, d in registers.items()))
    ink("import", "o.regs", "--panel", "patch.json", "--mode", "gray4", "-o", "o.json")
    assert "LUT1 makes dark grey" in ink("check", "o.json").out
    after = ink("measure", "o.json", *still, status=None)
    assert after.out == before and "not in the order of their labels" in after.err


def test_limits_out_of_reach_change_nothing(ink):
    small(ink)
    done = ink("tune", "p.json", *VIRTUAL, "--white", 90, "-o", "t.json", status=1)
    assert "cannot meet the limits" in done.out
    assert not list(Path().glob("t.json*"))


@pytest.mark.parametrize(
    "body, said",
    [
        ("echo 50; echo no lamp >&2; exit 2", "no lamp"),
        ("echo nan", "not a reading"),
        ("echo 140", "not a reading"),
        ("echo 64,5", "not a reading"),
        ("true", "not a reading"),
        ("yes", "without end"),
        ("sleep 100", "timed out"),
    ],
)
def test_a_bad_meter_gives_no_reading(ink, body, said):
    small(ink)
    meter = ["--meter", script("meter", body), "--timeout", 1 if "sleep" in body else 100]
    assert said in ink("measure", "p.json", "--port", "virtual", *meter, status=3).err
    assert "measurements" not in band()


def test_a_crash_loses_no_reading_and_the_trace_is_current(ink):
    small(ink)
    body = """echo >> calls; [ $(wc -l < calls) = 3 ] && kill -9 $PPID
    grep '^24:' t.regs | tail -n 1 | grep -q '^24: FF' && echo 66 || echo 12"""
    args = ["--port", "virtual", "--meter", script("meter", body), "--trace", "t.regs"]
    ink("measure", "p.json", *args, status=-9)
    assert "resuming from the 2 readings" in ink("measure", "p.json", *args).err
    assert Path("calls").read_text().count("\n") == 5
    readings = band()["measurements"][0]["readings"]
    assert sorted((r["to"], r["l"]) for r in readings) == [("black", 12)] * 2 + [("white", 66)] * 2
    assert not list(Path().glob("*.readings"))


def test_spotread_is_calibrated_and_kept_off_the_port(ink):
    small(ink)
    script(
        "spotread",
        """echo "$ARGYLL_NOT_INTERACTIVE $ARGYLL_EXCLUDE_SERIAL_SCAN" > environment
        echo 'Place the instrument on its reflective white reference'; read key
        for l in 12 12 66 66; do
            printf 'Hit ESC or Q to exit, any other key to take a reading: '; read key
            echo " Result is XYZ: 1.0 2.0 3.0, D50 Lab: $l.000000 0.500000 -1.000000"
        done""",
    )
    ink.env["PATH"] = f"{Path.cwd()}:{os.environ['PATH']}"
    done = ink("measure", "p.json", "--port", "virtual", "--meter", "spotread", stdin=b"\n\n")
    assert "white reference" in done.err and "back on the centre" in done.err
    assert Path("environment").read_text() == "1 virtual\n"
    assert band()["measurements"][0]["readings"][3]["a"] == 0.5


def test_the_rest_is_kept_and_foretold(ink):
    small(ink, min_interval_s=180)
    assert "5 refreshes with 180 s" in ink("measure", "p.json", "--dry-run").out
    ink("measure", "p.json", *VIRTUAL, "--trace", "t.regs")
    assert Path("t.regs").read_text().count("resting for 180 s") == 4


def test_qualifying_reports_and_goes_stale(ink):
    def sheet():
        ink("export", "p.json", "--format", "pdf", "-o", "sheet.pdf")
        return run("pdftotext", "sheet.pdf", "-")

    small(ink)
    ink("qualify", "p.json", *VIRTUAL, "--tune", "-o", "report")
    rows = list(csv.DictReader(Path("report.csv").read_text().splitlines()))
    crc = ink.json("info", "p.json")["bands"][0]["crc16"]
    assert [(r["celsius"], r["crc16"], r["result"]) for r in rows] == [
        (celsius, crc, "pass") for celsius in ["10", "25", "40"]
    ]
    assert crc in run("pdftotext", "report.pdf", "-")
    assert "qualified on virtual ink" in sheet()
    Path("twin.json").write_text(Path("patch.json").read_text().replace('"patch"', '"twin"'))
    ink("project", "p.json", "--panel", "twin.json", "-o", "moved.json")
    assert ink.json("info", "moved.json")["bands"][0]["measured"] == "readings are stale"
    ink("edit", "p.json", "set", "vcom=-1.5")
    assert "readings are stale" in sheet() and "readings are stale" in ink("info", "p.json").out


def test_a_chamber_is_believed_only_by_the_sensor(ink):
    small(ink)
    args = ["qualify", "p.json", *glass(celsius=23), "--at", 35, "-o", "report", "--chamber"]
    assert "has not settled" in ink(*args, script("idle", "true"), status=3).err
    ink(*args, script("oven", """sed -i 's/"celsius": 23/"celsius": '$1/ glass.json"""))
    assert band()["measurements"][0]["celsius"] == 35


def test_a_chamber_is_not_sent_a_temperature_that_would_harm_the_panel(ink):
    small(ink)
    args = ["qualify", "p.json", *VIRTUAL, "-o", "report", "--at"]
    assert "would harm" in ink(*args, 120, "--chamber", script("oven", "touch hot"), status=2).err
    assert not Path("hot").exists()
    assert "beyond this panel's range" in ink(*args, 45).err


def test_a_person_gives_the_temperature_where_the_sensor_cannot_be_read(ink):
    small(ink)
    ink("derive", "p.json", "--tuned-at", 23, "--factor", 1.4, "--name", "cold", "--to", 15)
    deaf = glass(faults=["open-data-line"])
    assert "give it, or name a band" in ink("measure", "p.json", *deaf, status=3).err
    trial = ink.json("measure", "p.json", *deaf, "--temp", 12)["trials"][0]
    assert (trial["band"], trial["celsius"]) == ("cold", 12)

    args = ["qualify", "p.json", *deaf, "--at", 30, "-o", "report", "--json"]
    assert "nobody said" in ink(*args, status=4).err
    done = ink(*args, stdin=b"warm\n24\n29,5\n")
    assert "not a temperature" in done.err and "too far" in done.err
    assert json.loads(done.out)["trials"][0]["celsius"] == 29.5


def test_tuning_says_where_it_does_not_hold_and_keeps_what_it_replaces(ink):
    small(ink)
    ink("derive", "p.json", "--tuned-at", 23, "--factor", 1.4, "--name", "cold", "--to", 15)
    ink("tune", "p.json", *VIRTUAL, "--band", "cold", "--budget", 40, "-o", "t.json")
    assert "untuned" in [finding["id"] for finding in ink.findings("t.json")]
    before = Path("p.json").read_text()
    done = ink("qualify", "p.json", *VIRTUAL, "--tune", "--budget", 40, "--at", 35, "-o", "report")
    assert "serves down to 15 °C" in done.out and Path("p.json~").read_text() == before


def test_grey_does_not_pass_for_red(ink):
    small(ink, "bwr")
    grey = glass(ink={"red_ms": 100000})
    assert "MISSED" in ink("measure", "p.json", *grey, status=1).out.partition("Red a*")[2][:60]
    ink("project", "p.json", "--panel", "mdeo0213b1s")
    assert "no-red" in [finding["id"] for finding in ink.findings("p.json")]
    assert "may lose it" in ink("tune", "p.json", *VIRTUAL, "--budget", 40, "-o", "t.json").err


def test_an_unfinished_run_on_another_port_is_mentioned_and_can_be_taken_up(ink):
    small(ink)
    body = "echo >> calls; [ $(wc -l < calls) != 3 ] && [ $(wc -l < calls) != 4 ] && echo 50"
    args = ["measure", "p.json", "--meter", script("meter", body), "--port"]
    ink(*args, "virtual", status=3)
    (old,) = Path().glob("*.readings")
    said = ink(*args, "virtual-factory", status=3).err
    old.rename(re.search(f"{old.name} had another port.*rename that file to (.*)", said)[1])
    assert "resuming from the 2 readings" in ink(*args, "virtual-factory", status=1).err


def test_a_trace_takes_no_ones_work(ink):
    small(ink)
    before = Path("p.json").read_text()
    assert "would be lost" in ink("measure", "p.json", *VIRTUAL, "--trace", "p.json", status=2).err
    assert Path("p.json").read_text() == before
    Path("mine.regs").write_text("# my own\n2C: 40\n")
    for _ in range(2):
        ink("upload", "p.json", "--port", "virtual", "--trace", "mine.regs")
    assert Path("mine.regs~").read_text() == "# my own\n2C: 40\n"


def test_a_sweeps_time_is_that_of_its_variants(ink):
    small(ink)
    said = ink("sweep", "p.json", *VIRTUAL, "--vary", "passes:2=256:256", "--dry-run").out
    ink("edit", "p.json", "passes", "LUT0", 2, 256)
    minutes = 5 * ink.json("info", "p.json")["bands"][0]["busy_ms"] / 60000
    assert int(re.search(r"about (\d+) min", said)[1]) == pytest.approx(minutes, abs=2)


def test_a_sweep_measures_or_lays_a_strip(ink):
    small(ink)
    trials = ink.json("sweep", "p.json", *VIRTUAL, "--vary", "phase:2.2=2:14:6")["trials"]
    assert [trial["value"] for trial in trials] == [2, 8, 14]
    assert trials[0]["white"] < trials[1]["white"] < trials[2]["white"]
    strip = ["sweep", "p.json", "--port", "virtual", "--vary"]
    assert "from the top: 25 50 75\n" in ink(*strip, "rate=25:75:25").out
    assert "cannot be swept" in ink(*strip, "luck=1:2", status=2).err
    small(ink, "gray4")
    assert "spare row" in ink(*strip, "passes:2=1:3", status=2).err


def test_readings_fit_the_estimate(ink):
    small(ink, "gray4")
    ink("measure", "p.json", *glass(ink={"darken_ms": 110}), "--fit", status=1)
    seen = {r["to"]: r["l"] for r in band()["measurements"][0]["readings"]}
    percent = 100 * (seen["dark grey"] - seen["black"]) / (seen["white"] - seen["black"])
    fitted = ink.json("estimate", "p.json")["bands"][0]["luts"][2]["percent_from_white"]
    assert fitted == pytest.approx(percent, abs=5)
