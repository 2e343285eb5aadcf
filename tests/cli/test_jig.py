"""Jobs, the ledger and the fixtures, as an operator and a script meet them."""
import binascii
import csv
import hashlib
import io
import json
import resource
import shutil
import signal
import sqlite3
import subprocess
from pathlib import Path

import jsonschema
import pytest

from support.cli import ROOT, Panel
from support.line import LABEL, job, log, run


def test_the_example_jobs_run(ink, example):
    chip = example.name.partition(".")[0]
    name = job(chip)
    text = json.loads(Path(name).read_text())
    jsonschema.validate(text, json.loads((ROOT / "data/schemas/job.schema.json").read_text()))
    ink("otp", "build", example, "-o", "image.bin")
    assert hashlib.sha256(Path("image.bin").read_bytes()).hexdigest() == text["image_sha256"]

    assert log(ink, name) == [] and not Path("line/units.db").exists()
    assert "5 passed" in run(ink, name, "virtual", "--port", "virtual", count=5).out
    units = log(ink, name)
    assert [unit["serial"] for unit in units] == [1, 2, 3, 4, 5]
    for unit in units:
        user_id = bytes.fromhex(unit["user_id"])
        assert unit["result"] == "pass" and int.from_bytes(user_id[5:8], "big") == unit["serial"]
        assert binascii.crc_hqx(user_id, 0xFFFF) == 0


def test_a_unit_is_recorded_and_recognised(ink, example):
    panel = Panel(example.name.partition(".")[0], celsius=31, vcom_volts=-1.9)
    blank = panel.memory()
    name = job(panel.chip)
    ink("jig", "run", name, "--port", panel.port, "--count", 1, "--yes", "--station", "north")
    (unit,) = log(ink, name)
    assert unit["user_id"] == ink.json("otp", "read", example, "--port", panel.port)["user_id"]
    assert unit["crc16"] == f"{binascii.crc_hqx(panel.memory(), 0xFFFF):04X}"
    assert unit["vcom_volts"] == (-1.9 if panel.chip == "ssd1680" else -1.5)
    assert (unit["celsius"], unit["station"], unit["adapter"]) == (31, "north", "virtual adapter")
    assert unit["started"] <= unit["finished"]
    assert ink("jig", "backup", name, "--serial", 1, "-o", "-").stdout == blank

    panel.set(vcom_volts=-1.8)
    assert "already finished" in run(ink, name, panel.port, count=2).out
    assert log(ink, name) == [unit]

    stranger = job(panel.chip, "line/b.job.json", ledger="other.db")
    assert "did not issue" in run(ink, stranger, panel.port, status=4).out
    assert [unit["serial"] for unit in log(ink, stranger)] == [None]


def test_a_finished_panel_with_no_id_is_known_by_its_contents(ink):
    panel = Panel("ssd1680")
    name = job(blocks=["vcom"], user_id=None, test_refresh=False)
    run(ink, name, panel.port)
    panel.set(vcom_volts=-1.7)
    assert "already finished" in run(ink, name, panel.port).out
    assert [(unit["serial"], unit["user_id"]) for unit in log(ink, name)] == [(1, None)]


def test_a_stuck_fixture_does_not_hold_up_the_rest(ink):
    stuck = Panel("ssd1680", faults=["stuck-busy"])
    name = job(vcom={"source": "fixed", "volts": -1.5}, test_refresh=False)
    ports = ["--port", stuck.port, "virtual", "/dev/no-such-port"]
    process = ink.start("jig", "run", name, *ports, "--count", 3, "--yes", "--real-time")
    try:
        lines = [process.stdout.readline() for _ in range(3)]
    finally:
        process.kill()
        process.communicate()
    assert [line.split()[1] for line in lines] == ["3", "2", "2"]


def test_an_interrupted_unit_is_unknown_until_it_is_read(ink):
    panel = Panel("uc8253")
    name = job("uc8253")
    run(ink, name, panel.port)
    with sqlite3.connect("line/units.db") as ledger:
        ledger.execute("UPDATE units SET result = 'unknown', outcome = 'unknown', finished = NULL")
        with pytest.raises(sqlite3.IntegrityError):
            ledger.execute("DELETE FROM units")
    assert "1 unknown" in ink("jig", "log", name).out
    ink("jig", "settle", name, "--port", "virtual", status=2)
    ink("jig", "settle", name, "--port", panel.port, "--serial", 2, status=4)
    assert "PASS  serial 1" in ink("jig", "settle", name, "--port", panel.port).out
    assert [unit["result"] for unit in log(ink, name)] == ["pass"]
    ink("jig", "settle", name, "--port", "virtual", "--serial", 1, status=4)


def test_enter_starts_units_after_the_word(ink):
    name = job()
    command = ["jig", "run", name, "--port", "virtual", "virtual"]
    ink(*command, stdin=b"\n\n", status=4)
    assert log(ink, name) == []
    assert "3 passed" in ink(*command, stdin=b"BURN\n\n2\n").out


def test_ctrl_c_lets_the_unit_finish(ink):
    name = job(test_refresh=False)
    process = ink.start(
        "jig",
        "run",
        name,
        "--port",
        "virtual",
        "--count",
        999999,
        "--yes",
        stdin=subprocess.DEVNULL,
    )
    process.stdout.readline()
    process.send_signal(signal.SIGINT)
    process.communicate()
    assert process.returncode == 130
    assert {unit["result"] for unit in log(ink, name)} == {"pass"}


def test_a_finished_panel_with_another_label_is_refused(ink):
    panel = Panel("ssd1680")
    name = job(vcom=LABEL, blocks=["waveforms", "user-id"])
    assert "vcom is not among its blocks" in run(ink, name, panel.port, stdin=b"x\n-1.52\n").err
    assert "already finished" in run(ink, name, panel.port, stdin=b"-1.48\n").out
    assert "the label gives -1.9 V" in run(ink, name, panel.port, stdin=b"-1.9\n", status=4).out


def test_vcom_from_labels(ink):
    name = job(vcom=LABEL)
    typed = "-1.52\nVCOM=1,68V\r\n-2.4\n152\n\n−1.2 V\n".encode()
    done = run(ink, name, "virtual", count=0, stdin=typed, status=2)
    assert [unit["vcom_volts"] for unit in log(ink, name)] == [-1.5, -1.7, -1.2]
    assert "limits are -2 to -1 V" in done.err and '"152"' in done.err
    run(ink, name, "virtual", "virtual", count=1, stdin=b"2 -1.1\n1 -1.3\n")
    assert [unit["vcom_volts"] for unit in log(ink, name)[3:]] == [-1.1]


@pytest.mark.parametrize(
    "changes, conditions, status, words",
    [
        ({}, {"vcom_volts": -2.9}, 4, "limits are -2.5 to -1 V"),
        ({}, {"faults": ["no-panel"]}, 3, "no panel"),
        ({}, {"memory": {"00010": "01"}}, 4, "in conflict"),
        ({"expected_batch": {"version": "07"}}, {}, 4, "wrong batch"),
    ],
)
def test_a_refused_panel_takes_no_serial(ink, changes, conditions, status, words):
    panel = Panel("ssd1680")
    panel.set(**conditions)
    before = panel.memory()
    name = job(**changes)
    assert words in run(ink, name, panel.port, status=status).out
    assert [(unit["serial"], unit["result"]) for unit in log(ink, name)] == [(None, "fail")]
    assert panel.memory() == before


def test_a_batch_mark_may_be_the_start_of_the_id(ink):
    panel = Panel("ssd1680", {5842: b"I"})
    name = job(expected_batch={"user_id": "49"})
    run(ink, name, "virtual", status=4)
    run(ink, name, panel.port)
    assert panel.memory()[5842:5852].hex().upper() == log(ink, name)[1]["user_id"]


def test_a_test_refresh_that_finds_no_waveform_fails_the_unit(ink):
    name = job(blocks=["user-id", "vcom"])
    assert "test refresh failed" in run(ink, name, "virtual", status=5).out
    run(ink, name, "virtual-factory")
    assert [(unit["outcome"], unit["result"]) for unit in log(ink, name)] == [
        ("programmed", "fail"),
        ("programmed", "pass"),
    ]


def test_a_changed_rail_breaks_the_pin(ink):
    name = job("uc8253")
    ink("edit", "line/uc8253.ink.json", "--band", "room", "set", "vgh=19")
    assert "image_sha256" in run(ink, name, "virtual", status=4).err
    assert log(ink, name) == []


@pytest.mark.parametrize(
    "changes, words",
    [
        ({"version": 3}, "newer"),
        ({"user_id": [{"text": "0123456789"}]}, "one counter"),
        ({"user_id": [{"counter": 4}]}, "4 bytes"),
        ({"user_id": [{"text": "12345678"}, {"counter": 2}]}, "cannot hold"),
        (
            {
                "user_id": [{"bytes": "00000000"}, {"counter": 6}],
                "serials": {"first": 0, "last": 9},
            },
            "blank",
        ),
        ({"user_id": None}, "user-id"),
        ({"serials": {"first": 5, "last": 4}}, "serials.last"),
        ({"vcom": {"source": "fixed", "volts": -1.55}}, "nearest"),
        ({"vcom": {"source": "measured"}}, "min_volts"),
        ({"vcom": None}, "no value is given for vcom"),
        ({"test_refesh": True}, "test_refesh"),
        ({"barcode": {"pattern": "P[0-9"}}, "barcode.pattern"),
        ({"temperature": {"min_celsius": 30, "max_celsius": 20}}, "temperature.max_celsius"),
        ({"finished_panel": "refuse"}, "finished_panel"),
        ({"on_unit": "lp -d labels"}, "on_unit"),
        ({"ledger": "mysql://host/db"}, "postgresql://"),
    ],
)
def test_a_bad_job_is_refused_with_its_place(ink, changes, words):
    said = run(ink, job(**changes), "virtual", status=2).err
    assert "a.job.json" in said and words in said, said


def test_nothing_is_burned_if_the_ledger_cannot_be_written(ink):
    panel = Panel("uc8253")
    blank = panel.memory()
    name = job("uc8253")
    run(ink, job("uc8253", "line/b.job.json", ledger="no/folder.db"), panel.port, status=2)

    Path("line/units.db").write_text("somebody's notes" * 100)
    run(ink, name, panel.port, status=2)
    assert Path("line/units.db").read_text() == "somebody's notes" * 100
    Path("line/units.db").unlink()

    run(ink, name, "virtual")

    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (65536, 65536))

    flash = Panel("uc8159", name="flash.json")
    done = run(
        ink, job("uc8159", "line/c.job.json"), flash.port, status=4, preexec_fn=fill_the_disk
    )
    assert "nothing was burned" in done.out
    assert panel.memory() == blank and set(flash.memory()) == {0xFF}

    with sqlite3.connect("line/units.db") as ledger:
        ledger.execute(
            "CREATE TRIGGER t BEFORE UPDATE ON units WHEN new.result = 'pass'"
            " BEGIN SELECT RAISE(ABORT, 'full'); END"
        )
    assert "FAIL" in run(ink, name, "virtual", count=5, status=5).out
    assert [unit["result"] for unit in log(ink, name)] == ["pass", "unknown"]

    with sqlite3.connect("line/units.db") as ledger:
        ledger.execute("PRAGMA user_version = 3")
    assert "version 3" in run(ink, name, panel.port, status=2).err


def test_text_stays_text_in_sql_and_csv(ink):
    hostile = '=cmd|"x",\n\'); DROP TABLE units; --'
    name = job()
    Path(name).write_text(json.dumps({**json.loads(Path(name).read_text()), "name": hostile}))
    run(ink, name, "virtual", "--station", "@SUM(A1)")
    assert log(ink, name)[0]["job"] == hostile
    (row,) = csv.DictReader(io.StringIO(ink("jig", "log", name, "--csv").out, newline=""))
    assert (row["job"], row["station"], row["vcom_volts"]) == ("'" + hostile, "'@SUM(A1)", "-1.6")


def test_a_drafted_job_runs_from_anywhere(ink, example):
    Path("line").mkdir()
    shutil.copy(example, "line/p.ink.json")
    ink("jig", "new", "line/p.ink.json", "-o", "line/p.job.json")
    Path("line").rename("moved")
    run(ink, "moved/p.job.json", "virtual")
    assert Path("moved/p.ledger.sqlite").exists()


def test_a_flash_that_comes_back_gets_its_foreign_bytes_again(ink):
    theirs = bytes(range(250)) * 10
    panel = Panel("uc8159", {25000: bytes(31), 26000: theirs})
    name = job("uc8159")
    run(ink, name, panel.port)
    whole = panel.memory()
    with sqlite3.connect("line/units.db") as ledger:
        ledger.execute("UPDATE units SET result = 'unknown', outcome = 'unknown'")

    cut_short = Panel("uc8159", {0: whole[:25000], 25002: whole[25002:25856]})
    plain = job("uc8159", "line/b.job.json", blocks=["vcom"], user_id=None)
    assert "cut short" in run(ink, plain, cut_short.port, status=4).out
    assert "serial 1," in run(ink, name, cut_short.port).out
    assert cut_short.memory() == whole


@pytest.mark.parametrize("chip", ["ssd1680", "uc8253"])
def test_a_panel_whose_burn_had_a_fault_never_passes(ink, chip):
    panel = Panel(chip, faults=["stuck-busy"])
    name = job(chip)
    run(ink, name, panel.port, status=5)
    panel.set(faults=[])
    assert "weakly burned" in run(ink, name, panel.port, status=4).out
    assert [unit["outcome"] for unit in log(ink, name)] == ["failed-changed", "refused"]


@pytest.mark.parametrize(
    "changes, words",
    [
        ({"blocks": ["user-id"], "vcom": None}, "other blocks"),
        ({"vcom": {"source": "fixed", "volts": -2.5}}, "another VCOM"),
    ],
)
def test_one_job_does_not_pass_anothers_unit(ink, changes, words):
    panel = Panel("uc8253")
    run(ink, job("uc8253"), panel.port)
    assert words in run(ink, job("uc8253", "line/b.job.json", **changes), panel.port, status=4).out


def test_a_move_to_bank_1_that_was_cut_short_keeps_its_serial(ink):
    panel = Panel("uc8253", {0: b"\xa5", 0x2A: b"\x00"})
    name = job("uc8253", use_spare=True)
    run(ink, name, panel.port)
    whole = panel.memory()
    with sqlite3.connect("line/units.db") as ledger:
        ledger.execute("UPDATE units SET result = 'unknown', outcome = 'unknown'")

    stranger = Panel("uc8253", {0xFA3: bytes(10)}, "stranger.json")
    ink("jig", "settle", name, "--port", stranger.port, "--serial", 1, status=4)
    panel = Panel("uc8253", {0: b"\xa5" + whole[1:0x1000] + b"\xff" + whole[0x1001:]})
    run(ink, name, panel.port)
    assert panel.memory() == whole
    assert [(unit["serial"], unit["attempts"]) for unit in log(ink, name)] == [(1, 2)]
