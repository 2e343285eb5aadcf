"""The record, alike in SQLite and in PostgreSQL; and what only a server can do."""
import json
import shutil
import signal
import sqlite3
import statistics
from contextlib import closing, contextmanager
from pathlib import Path

import openpyxl
import pytest

from support import postgres
from support.cli import EXAMPLES, SAMPLES, Panel
from support.line import change, events, job, job_with_no_id, log, run, wait_for


@pytest.fixture(scope="module")
def server():
    if not postgres.programs():
        pytest.skip("PostgreSQL is not installed")
    running = postgres.Server()
    yield running
    running.remove()


class Ledger:
    def __init__(self, server):
        self.server = server
        self.place = server.database() if server else "units.db"

    def job(self, *args, **changes):
        return job(*args, ledger=self.place, **changes)

    def sql(self, statement):
        if self.server:
            return self.server.sql(self.place, statement)
        with closing(sqlite3.connect("line/units.db")) as database, database:
            database.execute(statement)


@pytest.fixture(params=["sqlite", "postgresql"])
def ledger(request):
    return Ledger(request.getfixturevalue("server") if request.param == "postgresql" else None)


@contextmanager
def running(ink, name, *args):
    process = ink.start("jig", "run", name, "--yes", *args)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def kinds(ink, name, *choice):
    return [event["event"] for event in events(ink, name, *choice)]


def test_processes_share_a_ledger_until_the_serials_run_out(ink, ledger):
    name = ledger.job("uc8253", serials={"first": 100, "last": 219}, test_refresh=False)
    assert log(ink, name) == []
    command = ["jig", "run", name, "--port", "virtual", "virtual", "--count", 50, "--yes"]
    processes = [ink.start(*command) for _ in range(3)]
    said = "".join(process.communicate()[0] for process in processes)
    assert "used up" in said and 4 in {process.returncode for process in processes}
    units = log(ink, name)
    assert sorted(unit["serial"] for unit in units) == list(range(100, 220))
    assert len({unit["user_id"] for unit in units}) == said.count("PASS") == 120


def test_nothing_that_happened_is_overwritten(ink, ledger):
    panel = Panel("ssd1680")
    blank = panel.memory()
    name = ledger.job(blocks=["user-id"], vcom=None)
    post = ["--station", "north", "--operator", "Zoë", "--lot", "L7", "--barcode", "007"]
    assert "test refresh failed" in run(ink, name, panel.port, *post, status=5).out
    change(name, test_refresh=False)
    run(ink, name, panel.port)
    assert run(ink, name, panel.port).out.startswith("REPEAT")
    ink("jig", "scrap", name, "--serial", 1, "--reason", "cracked", "--operator", "Kim")
    assert "scrapped: cracked" in run(ink, name, panel.port, status=4).out

    history = events(ink, name, "--serial", 1)
    assert [(event["event"], event["result"]) for event in history] == [
        ("attempt", None),
        ("pulse", None),
        ("pulse-end", None),
        ("result", "fail"),
        ("retest", "pass"),
        ("repeat", "pass"),
        ("scrap", "fail"),
        ("refusal", "fail"),
    ]
    version = ink("--version").out.split()[1]
    keys = "station", "operator", "lot", "barcode", "inkbench", "cause"
    told = [history[3][key] for key in keys]
    assert told == ["north", "Zoë", "L7", "007", version, "test-refresh"]
    assert history[3]["firmware"] and history[6]["operator"] == "Kim"
    unit = log(ink, name)[0]
    assert (unit["result"], unit["first_result"], unit["lot"]) == ("fail", "fail", "L7")
    assert ink("jig", "backup", name, "--serial", 1, "-o", "-").stdout == blank
    for statement in (
        "DELETE FROM events",
        "UPDATE events SET result = 'pass'",
        "DELETE FROM units",
        "UPDATE units SET serial = 9",
    ):
        with pytest.raises((sqlite3.IntegrityError, RuntimeError), match="only grows"):
            ledger.sql(statement)

    ink("jig", "scrap", name, "--serial", 1, "--reason", "again", status=4)
    ink("jig", "overrule", name, "--serial", 1, "--reason", " ", status=2)
    ink("jig", "overrule", name, "--serial", 1, "--reason", "it was 11 that cracked")
    assert run(ink, name, panel.port).out.startswith("PASS")


def test_a_kill_during_a_pulse_is_no_pass(ink, ledger):
    panel = Panel("ssd1680", faults=["stuck-busy"])
    name = job_with_no_id(ink, ledger.place)
    good = Panel("ssd1680", name="good.json")
    with running(ink, name, "--port", panel.port, "--count", 1, "--real-time"):
        wait_for(lambda: any(panel.memory()))
        assert kinds(ink, name) == ["attempt", "pulse"]
        # A pulse that is still going on casts no doubt on other panels.
        run(ink, name, good.port)
        assert run(ink, name, good.port).out.startswith("REPEAT")
    panel.set(faults=[])
    wait_for(lambda: "weakly burned" in run(ink, name, panel.port, status=None).out)
    done = ink("jig", "settle", name, "--port", panel.port, "--serial", 1, status=5)
    assert "cut short" in done.out

    assert "jig overrule" in run(ink, name, good.port, status=4).out
    ink("jig", "overrule", name, "--serial", 2, "--reason", "no", status=4)
    ink("jig", "overrule", name, "--serial", 1, "--reason", "binned", "--operator", "Kim")
    run(ink, name, good.port)
    (ruling,) = events(ink, name, "--operator", "Kim")
    assert (ruling["event"], ruling["serial"], ruling["reason"]) == ("overrule", 1, "binned")
    assert log(ink, name)[0]["result"] == "fail"


def test_a_unit_that_is_being_burned_is_left_to_its_fixture(ink, ledger):
    panel = Panel("ssd1680", faults=["stuck-busy"])
    name = job_with_no_id(ink, ledger.place)
    other = Panel("ssd1680", name="other.json")
    scan = ["--barcode", "P1"]
    with running(ink, name, "--port", panel.port, "--count", 1, "--real-time", *scan) as process:
        wait_for(lambda: any(panel.memory()))
        process.send_signal(signal.SIGSTOP)
        assert "being burned now" in run(ink, name, other.port, *scan, status=4).out
        for ruling in ["scrap", "--reason", "unknown"], ["settle", "--port", other.port]:
            assert "being burned now" in ink("jig", *ruling, name, "--serial", 1, status=4).err
    assert not any(other.memory())


def test_one_barcode_on_several_fixtures_at_once(ink, ledger):
    name = ledger.job(test_refresh=False)
    command = ["jig", "run", name, "--count", 1, "--yes", "--barcode", "P1", "--port"]
    processes = [ink.start(*command, f"virtual:{n}.json") for n in range(4)]
    assert "has stopped" not in "".join(process.communicate()[1] for process in processes)
    assert sorted(process.returncode for process in processes) == [0, 4, 4, 4]
    assert [unit["cause"] for unit in log(ink, name)].count("barcode") == 3


def test_an_export_is_what_its_name_says(ink):
    name = job("uc8253")
    ink("jig", "log", name, "-o", "UNITS.CSV")
    assert Path("UNITS.CSV").read_bytes().startswith(b"serial,")
    for wrong in "units.xls", name, "line/uc8253.ink.json":
        ink("jig", "log", name, "-o", wrong, status=2)


def test_filters_and_figures(ink, ledger):
    name = ledger.job(test_refresh=False)
    volts = [-1.2, -1.5, -2.1]
    for n, each in enumerate(volts):
        panel = Panel("ssd1680", name=f"{n}.json", vcom_volts=each)
        post = ["--lot", "A_1" if n else "AB1", "--station", "north", "--barcode", f"P{n}"]
        run(ink, name, panel.port, *post)
    for conditions in {"vcom_volts": -2.9}, {"faults": ["stuck-bit"]}, {"vcom_volts": -0.5}:
        run(ink, name, Panel("ssd1680", **conditions).port, "--station", "south", status=None)

    def serials(*choice):
        return [unit["serial"] for unit in ink.json("jig", "log", name, *choice)]

    units = log(ink, name)
    assert serials("--lot", "A_1") == serials("--search", "a_") == [2, 3]
    assert serials("--serial", "2-3") == [2, 3]
    assert serials("--station", "south") == serials("--result", "fail") == [None, 4, None]
    assert serials("--barcode", "P1") == serials("--search", units[1]["user_id"].lower()) == [2]
    assert serials("--since", units[1]["started"], "--until", units[2]["started"]) == [2, 3]
    assert len(serials("--until", units[-1]["started"][:10])) == 6
    assert serials("--until", "2020-01-01 12:00+01:00") == serials("--lot", "' OR 1=1 --") == []
    for wrong in ["--since", "31/01/2027"], ["--serial", "3-2"], ["--result", "good"]:
        assert wrong[1] in ink("jig", "log", name, *wrong, status=2).err

    figures = ink.json("jig", "log", name, "--summary")
    assert figures["first_pass_yield_percent"] == 50
    assert figures["by_cause"] == [{"cause": "vcom", "failed": 2}, {"cause": "burn", "failed": 1}]
    worst = figures["by_fixture"][0]
    assert worst == {"fixture": "south virtual:panel.json", "failed": 3, "tried": 3}
    assert figures["vcom"] == {
        "count": 3,
        "min_volts": -2.1,
        "max_volts": -1.2,
        "mean_volts": round(statistics.mean(volts), 4),
        "deviation_volts": round(statistics.stdev(volts), 4),
    }
    assert "First-pass yield: 50%, 3 of 6" in ink("jig", "log", name).out


def test_a_long_log_is_whole_and_its_ids_stay_text(ink, ledger):
    name = ledger.job("uc8253", name="line/a.job.json", test_refresh=False)
    run(ink, name, "virtual", "--lot", "=1+1", "--barcode", "0012")
    ledger.sql(
        "WITH RECURSIVE n (i) AS (SELECT 2 UNION ALL SELECT i + 1 FROM n WHERE i < 2000)"
        " INSERT INTO units (serial, user_id, result, outcome, started, first_result)"
        " SELECT i, '035226510000000E' || i, 'pass', 'programmed', '2027-01-01',"
        " CASE i WHEN 2 THEN 'fail' ELSE 'pass' END FROM n"
    )
    ink("jig", "log", name, "-o", "units.xlsx")
    head, *rows = openpyxl.load_workbook("units.xlsx").active.iter_rows()
    column = {cell.value: cell.column - 1 for cell in head}
    assert [row[column["serial"]].value for row in rows] == list(range(1, 2001))
    cells = [rows[0][column["lot"]], rows[0][column["barcode"]], rows[8][column["user_id"]]]
    assert [(cell.data_type, cell.value) for cell in cells] == [
        ("s", "=1+1"),
        ("s", "0012"),
        ("s", "035226510000000E9"),
    ]
    assert "99.9%, 1999 of 2000" in ink("jig", "log", name, "--summary").out


def test_a_changed_project_is_shown_and_pinned_again(ink, ledger):
    shutil.copy(EXAMPLES / "uc8253.ink.json", "p.ink.json")
    ink("jig", "new", "p.ink.json", "--ledger", ledger.place, "-o", "p.job.json")
    assert "builds the image" in ink("jig", "pin", "p.job.json").out
    ink("edit", "p.ink.json", "--band", "room", "set", "vgh=19")
    assert "jig pin" in run(ink, "p.job.json", "virtual", status=4).err
    said = ink("jig", "pin", "p.job.json", status=1).out
    assert "room" in said and "19" in said
    ink("jig", "pin", "p.job.json", "--yes")
    run(ink, "p.job.json", "virtual")
    assert kinds(ink, "p.job.json")[:2] == ["pin", "attempt"]


def test_a_server_that_restarts_during_a_run_loses_nothing(ink, server):
    name = job("uc8253", ledger=server.database(), test_refresh=False)
    with running(ink, name, "--port", "virtual", "virtual", "virtual", "--count", 60) as process:
        said = process.stdout.readline()
        server.crash()
        server.start()
        said += process.stdout.read()
    said += run(ink, name, "virtual").out
    passed = sorted(int(line.split()[4][:-1]) for line in said.splitlines() if line[:4] == "PASS")
    units = log(ink, name)
    assert passed == sorted(unit["serial"] for unit in units if unit["result"] == "pass")
    assert len(set(passed)) == len(passed) > 1
    assert kinds(ink, name).count("result") == len(passed)


def test_a_station_that_loses_the_server_burns_nothing_new(ink, server):
    uri = server.database()
    name = job("uc8253", ledger=uri, test_refresh=False)
    run(ink, name, "virtual")
    server.sql(
        uri,
        "CREATE FUNCTION nap() RETURNS trigger LANGUAGE plpgsql AS"
        " 'BEGIN PERFORM pg_sleep(200); RETURN new; END';"
        "CREATE TRIGGER nap BEFORE INSERT ON events FOR EACH ROW WHEN (new.event = 'pulse')"
        " EXECUTE FUNCTION nap()",
    )
    asleep = "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'"
    first, second = Panel("uc8253"), Panel("uc8253", name="second.json")
    try:
        with running(ink, name, "--port", first.port, "--count", 2) as process:
            wait_for(lambda: server.sql(uri, asleep) == "1")
            server.crash()
            out, err = process.communicate()
        assert process.returncode == 4 and out.startswith("PASS") and "holds its results" in err
        assert "cannot be reached" in run(ink, name, second.port, status=2).err
        assert set(second.memory()) == {0xFF}
    finally:
        server.crash(check=False)
        server.start()
    server.sql(uri, "DROP TRIGGER nap ON events")
    assert [unit["result"] for unit in log(ink, name)] == ["pass", "pass"]
    assert kinds(ink, name, "--serial", 2) == kinds(ink, name, "--serial", 1)


def test_a_password_is_never_stored_or_shown(ink, server):
    server.sql(server.uri("postgres"), "CREATE ROLE guarded LOGIN SUPERUSER PASSWORD 'hunter2'")
    uri = server.database().replace("jig@", "guarded@")
    new = ["jig", "new", EXAMPLES / "uc8253.ink.json", "-o", "a.job.json", "--ledger"]
    for wrong in (
        uri.replace("@", ":hunter2@"),
        uri.replace("@", ":hunter2/x@"),
        uri + "?password=hunter2",
        uri + "?p%61ssword=hunter2",
        "host=db password=hunter2",
    ):
        said = ink(*new, wrong, status=2).err
        assert ".pgpass" in said and "hunter2" not in said
    ink.env = {"PGPASSFILE": "passwords"}
    ink(*new, uri, status=2)
    assert not Path("a.job.json").exists()
    Path("passwords").touch(0o600)
    Path("passwords").write_text("*:*:*:guarded:hunter2\n")
    ink(*new, uri)
    done = run(ink, "a.job.json", Panel("uc8253").port)
    kept = [path.read_bytes() for path in Path().rglob("*") if path.is_file()]
    assert sum(b"hunter2" in text for text in [*kept, done.stdout, done.stderr]) == 1


def test_files_are_moved_into_a_server(ink, server):
    uri = server.database()
    shutil.copytree(SAMPLES / "version-1", "old")
    shutil.copy("old/line.job.json", "old/twin.job.json")
    shutil.copytree("old", "clash")
    old, other = "old/line.job.json", job("uc8253")
    run(ink, other, "virtual", count=2)
    units, history = log(ink, old) + log(ink, other), events(ink, other)
    backup = ink("jig", "backup", old, "--serial", 1002, "-o", "-").stdout

    for name in old, other:
        ink("jig", "move", name, "--ledger", uri)
        assert json.loads(Path(name).read_text())["ledger"] == uri
    assert log(ink, old) == units and events(ink, old, "--serial", "1-2") == history
    assert ink("jig", "backup", old, "--serial", 1002, "-o", "-").stdout == backup
    assert "jig move" in run(ink, "old/twin.job.json", Panel("ssd1680").port, status=4).err
    ink("jig", "move", "old/twin.job.json", "--ledger", uri)
    assert "serial 1000" in ink("jig", "move", "clash/line.job.json", "--ledger", uri, status=4).err
    assert log(ink, "old/twin.job.json") == units
    assert "serial 1003" in run(ink, old, Panel("ssd1680").port).out
    assert run(ink, old, "virtual:old/finished.panel.json").out.startswith("REPEAT")
