"""Files of each format version, which every later release must open whole. Never rewrite them."""
import hashlib
import json
import shutil
import sqlite3
from pathlib import Path

import pytest

from support.cli import SAMPLES, run


@pytest.fixture(autouse=True)
def files(ink):
    shutil.copytree(SAMPLES / "version-1", ".", dirs_exist_ok=True)


@pytest.mark.parametrize("chip", ["ssd1680", "uc8159", "uc8253"])
def test_a_project_keeps_all_that_it_holds(ink, chip):
    name = f"{chip}.ink.json"
    image = ink("otp", "build", name, "-o", "-").stdout
    assert f"{hashlib.sha256(image).hexdigest()}  {chip}.bin" in Path("images.sha256").read_text()
    saved = json.loads(ink("project", name, "-o", "-").out)
    assert saved == {**json.loads(Path(name).read_text()), "version": saved["version"]}


def test_a_job_goes_on_from_its_ledger(ink):
    ledger = sqlite3.connect(f"file:{SAMPLES}/version-1/line.ledger?immutable=1", uri=True)
    rows = ledger.execute("SELECT serial, user_id, result, started FROM units").fetchall()
    units = ink.json("jig", "log", "line.job.json")
    assert [(u["serial"], u["user_id"], u["result"], u["started"]) for u in units] == rows
    assert [unit["result"] for unit in units] == ["pass", "fail", "fail", "pass"]

    assert Path("line.ledger").read_bytes() == (SAMPLES / "version-1/line.ledger").read_bytes()

    start = ["jig", "run", "line.job.json", "--count", 1, "--yes", "--port"]
    assert "serial 1003" in ink(*start, "virtual").out
    assert "serial 1002, " in ink(*start, "virtual:finished.panel.json").out
    now = ink.json("jig", "log", "line.job.json")
    assert len(now) == 5 and now[:4] == units
    assert Path("line.job.json").read_text() == (SAMPLES / "version-1/line.job.json").read_text()

    old = ledger.execute("SELECT * FROM units")
    columns = ", ".join(column[0] for column in old.description)
    new = sqlite3.connect("line.ledger")
    assert new.execute(f"SELECT {columns} FROM units LIMIT 4").fetchall() == old.fetchall()
    assert new.execute("PRAGMA journal_mode").fetchone() == ("delete",)
    history = ink.json("jig", "log", "line.job.json", "--events")
    assert [event["reason"] for event in history[:4]] == [unit["reason"] for unit in units]


def test_a_project_of_version_2_keeps_its_readings_and_they_stay_fresh(ink):
    sample = SAMPLES / "version-2/qualified.ink.json"
    assert json.loads(ink("project", sample, "-o", "-").out) == json.loads(sample.read_text())
    ink("export", sample, "--format", "pdf", "-o", "sheet.pdf")
    assert "qualified on virtual ink" in run("pdftotext", "sheet.pdf", "-")


def test_a_job_of_version_2_goes_on_from_its_ledger(ink):
    shutil.copytree(SAMPLES / "version-2", ".", dirs_exist_ok=True)
    ledger = sqlite3.connect(f"file:{SAMPLES}/version-2/line.ledger?immutable=1", uri=True)
    history = ink.json("jig", "log", "line.job.json", "--events")
    assert [(event["time"], event["event"], event["barcode"]) for event in history] == (
        ledger.execute("SELECT time, event, barcode FROM events").fetchall()
    )
    start = ["jig", "run", "line.job.json", "--count", 1, "--yes", "--port"]
    # The sample's units were rehearsals, which say nothing of a real panel's barcode.
    assert "scrapped" in ink(*start, "virtual", stdin=b"P0002 -1.6\n", status=4).out
    assert "serial 1003" in ink(*start, "virtual:new.json", stdin=b"P0009 -1.6\n").out
