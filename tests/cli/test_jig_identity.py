"""One ID, one panel, whatever becomes of the ledger."""
import json
import os
import shutil
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

import jsonschema
import pytest

from support.cli import EXAMPLES, ROOT, SAMPLES, Panel
from support.line import events, job, job_with_no_id, log, run

JOB = "a.job.json"
LEDGER = Path("p.ledger.sqlite")


@pytest.fixture
def burn(ink):
    """Gives a new panel to a job. At the end, no two of them may have one ID."""
    shutil.copy(EXAMPLES / "uc8253.ink.json", "p.ink.json")
    ink("jig", "new", "p.ink.json", "-o", JOB)
    panels = []

    def burn(name=JOB, status=0):
        panels.append(Panel("uc8253", name=f"panel-{len(panels)}.json"))
        done = run(ink, name, panels[-1].port, status=status)
        assert (set(panels[-1].memory()) == {0xFF}) == (status != 0)
        return done

    yield burn
    burned = [panel.memory() for panel in panels if set(panel.memory()) != {0xFF}]
    assert len(set(burned)) == len(burned)


def test_the_jobs_of_a_project_share_its_ledger(ink, burn):
    schema = json.loads((ROOT / "data/schemas/job.schema.json").read_text())
    jsonschema.validate(json.loads(Path(JOB).read_text()), schema)
    Path("night").mkdir()
    ink("jig", "new", "p.ink.json", "-o", "night/b.job.json")
    assert list(Path().rglob("*.ledger.sqlite")) == [LEDGER]
    Path("desk").mkdir()
    Path("desk/link.job.json").symlink_to(f"../{JOB}")
    shutil.copy("p.ink.json", "desk")
    for serial, name in enumerate([JOB, "night/b.job.json", "desk/link.job.json"], 1):
        said = burn(name).err
        assert f"serial {serial}, with the user ID {log(ink, JOB)[-1]['user_id']}" in said


def test_a_job_that_is_made_again_keeps_its_ledger(ink, burn):
    name = job("uc8253")
    burn(name)
    ink("jig", "new", "line/uc8253.ink.json", "-o", name)
    assert "serial 2," in burn(name).out


def test_a_deleted_ledger_is_a_refusal_until_it_is_recovered(ink, burn):
    burn()
    LEDGER.unlink()
    assert "jig recover" in burn(status=4).err and not LEDGER.exists()
    run(ink, JOB, "virtual")
    assert "not the ledger that the job names" in burn(status=4).err
    assert "not the ledger that" in ink("jig", "backup", JOB, "--serial", 1, "-o", "1.bin").err
    ink("jig", "recover", JOB, "--reason", "the disk died", "--next", 1, status=4)
    ink("jig", "recover", JOB, "--reason", "the disk died", "--next", 50)
    assert "serial 50," in burn().out
    assert "the disk died" in events(ink, JOB, "--search", "disk")[0]["reason"]


def test_a_station_that_never_had_the_ledger_must_be_told_where_to_go_on(ink, burn):
    LEDGER.unlink()
    assert "at which serial" in ink("jig", "recover", JOB, "--reason", "lost", status=4).err
    burn(status=4)


def test_an_older_copy_is_a_refusal_until_it_is_recovered(ink, burn):
    burn()
    copy = LEDGER.read_bytes()
    burn()
    burn()
    LEDGER.write_bytes(copy)
    assert "lacks serial 3" in burn(status=4).err
    # A rehearsal takes the same serials from the copy, as another station would.
    run(ink, JOB, "virtual", count=2)
    assert "lacks serial 3" in burn(status=4).err
    ink("jig", "recover", JOB, "--reason", "Monday's copy")
    assert "serial 4," in burn().out


def test_jobs_of_version_1_pass_over_ids_that_the_station_has_used(ink, burn):
    first, second = job("uc8253"), job("uc8253", "line/b.job.json", ledger="other.db")
    burn(first)
    assert "serials 1 to 1 are passed over" in burn(second).err
    Path("line/units.db").unlink()
    assert "serial 3," in burn(first).out
    Path("link.job.json").symlink_to(first)
    assert "serial 4," in burn("link.job.json").out


def test_no_export_takes_the_ledgers_place(ink, burn):
    burn()
    before = LEDGER.read_bytes()
    assert "ledger" in ink("export", "p.ink.json", "--format", "c", "-o", LEDGER, status=2).err
    assert LEDGER.read_bytes() == before


def test_a_lost_ledger_of_version_1_had_ids_that_the_station_never_heard_of(ink):
    shutil.copytree(SAMPLES / "version-1", "line")
    name = "line/line.job.json"
    highest = max(unit["serial"] or 0 for unit in log(ink, name))
    assert f"serial {highest + 1}," in run(ink, name, "virtual:a.json").out
    Path("line/line.ledger").unlink()
    done = run(ink, name, "virtual:b.json")
    assert f"serial {highest + 2}," in done.out and "passed over" in done.err


def test_a_station_keeps_what_its_first_memory_had(ink, burn):
    copy = LEDGER.read_bytes()
    burn()
    with closing(sqlite3.connect("state/inkbench/station.sqlite")) as station:
        station.executescript(
            "DROP INDEX places; ALTER TABLE issued DROP token; PRAGMA user_version = 2"
        )
    LEDGER.write_bytes(copy)
    assert "lacks serial 1" in burn(status=4).err


def test_a_rehearsal_and_a_real_panel_are_not_taken_for_each_other(ink, burn):
    run(ink, JOB, "virtual", "--barcode", "P1")
    assert "serial 2," in run(ink, JOB, "virtual:real.json", "--barcode", "P1").out

    name = job_with_no_id(ink)
    run(ink, name, Panel("ssd1680", faults=["no-vpp"]).port, "--barcode", "P2", status=4)
    assert "real panel" in run(ink, name, "virtual", "--barcode", "P2", status=4).out
    with closing(sqlite3.connect("units.db")) as ledger, ledger:
        ledger.execute("UPDATE units SET result = 'unknown', outcome = 'unknown'")
    done = ink("jig", "settle", name, "--port", "virtual", "--serial", 1, status=4)
    assert "real panel" in done.err and log(ink, name)[0]["result"] == "unknown"


@pytest.mark.parametrize("slip", ["removed", "replaced", "overwritten"])
def test_a_ledger_that_goes_during_a_run_gives_no_pass(ink, burn, slip):
    older = LEDGER.read_bytes()
    panel = Panel("uc8253")
    ports = ["--port", Panel("uc8253", name="first.json").port, panel.port]
    process = ink.start("jig", "run", JOB, *ports, "--yes", stdin=subprocess.PIPE)
    process.stdin.write("1\n")
    process.stdin.flush()
    assert process.stdout.readline().startswith("PASS")
    # The file alone has the unit, while its program has yet to close it.
    shutil.copy(LEDGER, "copy.db")
    with closing(sqlite3.connect("copy.db")) as copy:
        assert copy.execute("SELECT serial, result FROM units").fetchall() == [(1, "pass")]

    if slip != "overwritten":
        LEDGER.unlink()
    if slip != "removed":
        LEDGER.write_bytes(older)
    out, err = process.communicate("2\n")
    assert process.returncode == 4 and "PASS" not in out and "has stopped" in err
    assert set(panel.memory()) == {0xFF}


def test_a_burn_outside_a_job_is_on_record_and_its_id_is_not_issued(ink, burn):
    user_id = run(ink, JOB, "virtual").out.split("ID ")[1][:20]
    LEDGER.unlink()
    ink("jig", "new", "p.ink.json", "-o", JOB)
    command = ["otp", "burn", "p.ink.json", "--port", Panel("uc8253").port, "--user-id", user_id]
    ink(*command, "--dry-run")
    assert ink.json("otp", "log") == []
    assert "already given" not in ink(*command, "--yes").err
    history = ink.json("otp", "log")
    kinds = [event["event"] for event in history]
    assert kinds == ["attempt", *["pulse", "pulse-end"] * 2, "result"]
    last = history[-1]
    assert (last["result"], last["user_id"], last["job"]) == ("pass", user_id, "p.ink.json")
    assert user_id not in burn().out
    again = ["--port", "virtual:again.json", "--user-id", log(ink, JOB)[-1]["user_id"]]
    assert "already given" in ink("otp", "burn", "p.ink.json", *again, "--dry-run").err


@pytest.mark.parametrize("sample", ["version-1", "version-2"])
def test_a_ledger_that_cannot_be_written_is_listed(ink, sample):
    user = {"user": "nobody"} if os.geteuid() == 0 else {}
    # The sanitizer's own file may be out of that user's reach.
    ink.env = {"LSAN_OPTIONS": ""}
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(SAMPLES / sample, folder, dirs_exist_ok=True)
        ink.program = shutil.copy(ink.program, folder)
        for path in [*Path(folder).iterdir(), Path(folder)]:
            path.chmod(0o555)
        names = sorted(os.listdir(folder))
        said = ink("jig", "log", f"{folder}/line.job.json", cwd=folder, **user).out
        assert "4 in all" in said and sorted(os.listdir(folder)) == names
