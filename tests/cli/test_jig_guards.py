"""What keeps an operator's slip from becoming a bad panel, and what other programs are told."""
import json
import os
import pty
import sqlite3
import sys
from pathlib import Path

import pytest

from support.cli import Panel
from support.line import LABEL, change, events, job, job_with_no_id, log, run

BARCODE = {"pattern": "P[0-9]{4}"}


def test_a_finished_panel_can_be_made_a_failure(ink):
    panel = Panel("uc8253")
    name = job("uc8253", finished_panel="fail")
    run(ink, name, panel.port)
    assert "serial 1, which is finished already" in run(ink, name, panel.port, status=4).out
    assert [unit["result"] for unit in log(ink, name)] == ["pass", "fail"]
    assert ink.json("jig", "log", name, "--summary")["first_pass_yield_percent"] == 100


def test_failures_in_a_row_stop_the_run(ink):
    name = job("uc8253", stop_after_failures=2)
    bad = Panel("uc8253", faults=["no-panel"])
    done = run(ink, name, "virtual", bad.port, count=0, stdin=b"2\n1\n2\n1\n", status=3)
    assert "1 passed, 2 failed" in done.out and "in a row have failed on fixture 2" in done.err
    done = run(ink, name, "virtual-factory", count=9, status=4)
    assert "0 passed, 2 failed" in done.out and "2 units in a row" in done.err


@pytest.mark.parametrize("celsius, status", [(17, 4), (18, 0), (28, 0), (29, 4)])
def test_a_temperature_window(ink, celsius, status):
    panel = Panel("uc8253", celsius=celsius)
    name = job("uc8253", temperature={"min_celsius": 18, "max_celsius": 28})
    run(ink, name, panel.port, status=status)
    assert log(ink, name)[0]["cause"] == ("temperature" if status else None)
    assert (set(panel.memory()) == {0xFF}) == (status != 0)


def test_a_size_is_not_taken_for_a_vcom(ink):
    name = job(vcom={**LABEL, "min_volts": -3, "pattern": r"LOT\d+/(-\d\.\d\d)V"})
    done = run(ink, name, "virtual", count=0, stdin=b"2.13\nLOT7/-1.52V\nxLOT7/-1.9V\n", status=2)
    assert '"2.13" does not fit' in done.err
    assert [unit["vcom_volts"] for unit in log(ink, name)] == [-1.5]


def test_a_label_is_held_against_a_measurement(ink):
    panel = Panel("ssd1680", vcom_volts=-1.6)
    name = job(vcom={**LABEL, "tolerance_volts": 0.1})
    assert "measures -1.6 V" in run(ink, name, panel.port, stdin=b"-1.8\n", status=4).out
    assert not any(panel.memory())
    assert "VCOM -1.7 V" in run(ink, name, panel.port, stdin=b"-1.7\n").out


def test_barcodes_and_labels_on_one_line_or_on_several(ink):
    name = job(vcom=LABEL, barcode=BARCODE, test_refresh=False)
    typed = b"1 P0001 -1.1\n2 P0002\n-1.2\n1\nP0003\n-1.3\n2 -1.4\nP0005\n2 P0006\nP0006\n-1.6\n"
    done = run(ink, name, "virtual", "virtual", count=0, stdin=typed, status=2)
    assert [(unit["barcode"], unit["vcom_volts"]) for unit in log(ink, name)] == [
        ("P0001", -1.1),
        ("P0002", -1.2),
        ("P0003", -1.3),
    ]
    assert "pattern for a barcode" in done.err and "fixture's number" in done.err


def test_one_barcode_one_panel(ink):
    panel = Panel("uc8253")
    name = job("uc8253", barcode=BARCODE)
    run(ink, name, panel.port, stdin=b"P0001\n")
    assert "that of serial 1" in run(ink, name, "virtual", stdin=b"P0001\n", status=4).out
    assert "barcode is P0001" in run(ink, name, panel.port, "--barcode", "P0002", status=4).out
    assert "does not fit" in run(ink, name, "virtual", "--barcode", "2.13", status=4).out
    run(ink, name, "virtual", "--barcode", "P0002", count=2, status=2)


def test_a_barcode_that_was_scanned_for_the_wrong_panel(ink):
    name = job("uc8253", test_refresh=False)
    run(ink, name, "virtual:a.json", "--barcode", "P1")
    run(ink, name, "virtual:unscanned.json")
    for port in "virtual:unscanned.json", "virtual:b.json":
        assert "scrap it and overrule" in run(ink, name, port, "--barcode", "P1", status=4).out
    for ruling in "scrap", "overrule":
        assert "warning" not in ink("jig", ruling, name, "--serial", 1, "--reason", "a slip").err
    run(ink, name, "virtual:b.json", "--barcode", "P1")


def test_scrapping_says_if_the_panel_would_not_be_known_again(ink):
    name = job_with_no_id(ink)
    run(ink, name, "virtual")
    assert "set it aside" in ink("jig", "scrap", name, "--serial", 1, "--reason", "bent").err


def test_what_scanners_and_editors_add_to_a_scan(ink):
    name = job("uc8253", barcode=BARCODE, vcom=LABEL, test_refresh=False)
    scans = "\ufeff2\tP0001\n\n-1.5\n".encode()
    assert "PASS  2 " in run(ink, name, "virtual", "virtual", count=0, stdin=scans).out
    run(ink, name, "virtual", count=0, stdin=b"P0002\x003 -1.5\n", status=2)


def test_an_enter_that_is_held_from_the_confirmation_starts_nothing(ink):
    keyboard, terminal = pty.openpty()
    os.write(keyboard, b"BURN" + b"\n" * 20 + b"2\n" + b"\n" * 20 + b"\x04")
    command = ["jig", "run", job("uc8253"), "--port", "virtual", "virtual"]
    out, err = ink.start(*command, stdin=terminal).communicate()
    os.close(keyboard)
    os.close(terminal)
    assert out.startswith("PASS  2 ") and "1 passed" in out and "still running" not in err


def test_a_barcode_spares_good_panels_that_read_as_a_faulty_one(ink):
    name = job_with_no_id(ink, barcode=BARCODE)
    good, bad = Panel("ssd1680", name="good.json"), Panel("ssd1680", faults=["stuck-busy"])
    run(ink, name, good.port, "--barcode", "P0001")
    run(ink, name, bad.port, "--barcode", "P0002", status=5)
    bad.set(faults=[])
    assert good.memory() == bad.memory()
    assert "serial 1, " in run(ink, name, good.port, "--barcode", "P0001").out
    assert "weakly" in run(ink, name, bad.port, "--barcode", "P0002", status=4).out


def test_each_unit_is_a_line_of_json_for_a_program(ink):
    keep = "import sys; open(sys.argv[1], 'a').write(sys.stdin.read()); print('printed')"
    name = job("uc8253", on_unit=[sys.executable, "-c", keep, "$(x) y;.jsonl"])
    done = run(ink, name, "virtual", "virtual-factory", "--json", count=2, status=4)
    assert sorted(done.out.splitlines()) == sorted(Path("$(x) y;.jsonl").read_text().splitlines())
    good, bad = sorted(map(json.loads, done.out.splitlines()), key=lambda unit: unit["fixture"])
    assert good == {**events(ink, name, "--result", "pass")[0], "fixture": 1, "verdict": "PASS"}
    assert (bad["verdict"], bad["cause"], bad["serial"]) == ("FAIL", "conflict", None)


def test_a_program_that_fails_stops_the_run(ink):
    name = job("uc8253")
    run(ink, name, "virtual", "--on-unit", "no-such-printer", status=2)
    change(name, on_unit=["false"])
    done = run(ink, name, "virtual", count=5, status=3)
    assert "false ended with status 1, for this unit: serial 1" in done.err
    assert [unit["result"] for unit in log(ink, name)] == ["pass"]


def test_flashes_whose_backups_differ_are_not_mixed_up(ink):
    name = job("uc8159")
    theirs = [{25000: bytes(31), 26000: bytes([n] * 100)} for n in (1, 2)]
    torn = []
    for n, memory in enumerate(theirs):
        whole = Panel("uc8159", memory, f"{n}.json")
        ink("jig", "run", name, "--port", whole.port, "--count", 1, "--yes")
        torn.append(Panel("uc8159", {0: whole.memory()[:24576]}, f"torn-{n}.json"))
    with sqlite3.connect("line/units.db") as ledger:
        ledger.execute("UPDATE units SET result = 'unknown', outcome = 'unknown', crc16 = NULL")

    assert "serials 2, 1, whose backups differ" in run(ink, name, torn[0].port, status=4).out
    ink("jig", "settle", name, "--port", torn[0].port, "--serial", 1, status=5)
    for n, panel in enumerate(torn):
        run(ink, name, panel.port)
        assert panel.memory()[26000:26100] == theirs[n][26000]
    assert [unit["cause"] for unit in log(ink, name)[:2]] == ["succeeded"] * 2
