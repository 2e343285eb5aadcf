"""The OTP and Jig pages."""
import json
import shutil
import sqlite3
from pathlib import Path

import openpyxl

from support.cli import EXAMPLES, SAMPLES, Panel
from support.line import LABEL, events, job, job_with_no_id, log, run
from support.window import until

ID = "49420000000000000001"


def agree(app, word="BURN"):
    app.fill("Type BURN", word)
    app.answer("Burn")


def test_burning_from_the_otp_page(ink, window, project):
    panel = Panel("ssd1680")
    app = window(project, "--port", panel.port)
    app.find("Connected to.*")
    app.keys("alt+4")
    app.fill("User ID", ID)
    app.press("Burn…")
    app.find(".*user-id: blank.*7.5 V.*inferred.*")
    app.find(".*not calibrated.*")
    agree(app, "yes")
    app.find("Type BURN, in capitals.*")
    assert not any(panel.memory())
    agree(app)
    app.find("Programmed and verified.*")
    app.find("The panel holds all of it.*")
    image = ink("otp", "build", project, "--user-id", ID, "-o", "-").stdout
    assert panel.memory() == image

    app.fill("User ID", "11" * 10)
    app.press("Burn…")
    app.find("Nothing Was Burned")
    assert panel.memory() == image


def test_an_id_as_text_and_vcom_in_volts_with_many_warnings(ink, window, project):
    text = json.loads(project.read_text())
    bands = json.loads((SAMPLES / "version-1/ssd1680.ink.json").read_text())["bands"]
    frost = next(band for band in bands if band["name"] == "frost")
    text["bands"] = [
        {**frost, "name": f"band {n}", "from_celsius": 2 * n, "to_celsius": 2 * n + 2}
        for n in range(17)
    ]
    project.write_text(json.dumps(text))
    panel = Panel("ssd1680")
    app = window(project, "--port", panel.port)
    app.find("Connected to.*")
    app.keys("alt+4")
    app.fill("User ID", "IB00000042")
    app.click("The user ID is text")
    app.fill("VCOM, in volts", "-1,9")
    facts = f"On {panel.port}, .*{b'IB00000042'.hex()}\nVCOM: -1.9 V.*"
    app.press("Dry Run")
    app.find(facts)
    app.answer("Close")
    app.closed("Dry Run")
    assert not any(panel.memory())

    app.press("Burn…")
    app.find(facts)
    app.find("Warning: band 16: .*")
    assert app.height("Burn This Panel") <= 680
    agree(app)
    app.find("Programmed and verified.*")
    own = ["--user-id", b"IB00000042".hex(), "--vcom", -1.9]
    assert panel.memory() == ink("otp", "build", project, *own, "-o", "-").stdout
    app.press("Past Burns…")
    app.find(".*programmed: .*panel.ink.json, ID 4942.*")


def test_restoring_a_flash(ink, window):
    panel = Panel("uc8159", {26000: b"theirs"})
    before = panel.memory()
    source = EXAMPLES / "uc8159.ink.json"
    ink("otp", "burn", source, "--port", panel.port, "--yes", "--backup", "old.bin")
    app = window(shutil.copy(source, "."), "--port", panel.port)
    app.find("Connected to.*")
    app.keys("alt+4")
    app.press("Restore…")
    app.open_file("Choose the Backup", Path("old.bin").resolve())
    app.find("Restore This Panel.*")
    agree(app)
    app.find("Programmed and verified.*")
    assert panel.memory() == before


def test_a_new_job_starts_from_the_otp_page(ink, window, project):
    app = window(project)
    app.keys("alt+4")
    app.fill("VCOM, in volts", "-1.9")
    app.click("Waveforms", "check box")
    app.keys("alt+5")
    app.press("New Job for This Project…")
    app.choose_file("Name the Job", Path("made.job.json").resolve())
    app.find("Each SSD1680 gets, from panel.ink.json: user-id, vcom.*VCOM is -1.9 V.*")
    app.fill("Form of the ID", "AB{hex 0102}{counter 3}")
    app.find(".*come to 7 bytes.*")
    app.fill("Form of the ID", "AB{hex 0102}{counter 6}")
    app.fill("First serial", "258")
    app.fill("Failures in a row", "3")
    app.find("Serial 258, today:\n41 42 01 02 00 00 00 00 01 02\n.*")
    app.find(".*stops at 3 failures.*")
    app.press("Save the Job")
    app.press("Start the Run…")
    app.find("The next unit is serial 258, with the user ID 41420102000000000102.*is virtual.*")
    made = json.loads(Path("made.job.json").read_text())
    assert made["blocks"] == ["user-id", "vcom"] and made["ledger_id"]
    assert (made["vcom"], made["stop_after_failures"]) == ({"source": "fixed", "volts": -1.9}, 3)


def test_the_log_of_a_job_whose_project_has_changed(ink, window):
    name = job("uc8253")
    run(ink, name, "virtual", "--lot", "L7", count=2)
    panel = Panel("uc8253")
    run(ink, name, panel.port, "--barcode", "0042")
    run(ink, name, "virtual-factory", status=4)
    with sqlite3.connect("line/units.db") as ledger:
        ledger.execute("UPDATE units SET result = 'unknown', outcome = 'unknown' WHERE serial = 3")
    ink("edit", "line/uc8253.ink.json", "--band", "room", "set", "vgh=19")
    app = window(name)
    app.find("The project has changed.*")
    app.click("Log")
    app.find(".*First-pass yield: 75%.*1  conflict.*")
    app.fill("Search the log", "0042")
    app.find(".*attempt.*pulse.*result.*")
    app.press("Save Its Backup…")
    app.choose_file("Save the Backup", Path("3.bin").resolve())
    app.find("Saved what serial 3.*")
    assert Path("3.bin").read_bytes() == b"\xff" * 8192
    app.press("Export the Log…")
    app.choose_file("Export the Log", Path("units.xlsx").resolve())
    app.find("Exported the log.*")
    _, row = openpyxl.load_workbook("units.xlsx").active.values
    assert "0042" in row
    app.press("Events…")
    app.choose_file("Export the Events", Path("events.json").resolve())
    app.find("Exported the events.*")
    assert json.loads(Path("events.json").read_text()) == events(ink, name, "--barcode", "0042")

    app.press("Settle…")
    app.fill("Port", panel.port)
    app.answer("Settle")
    app.find(".*no longer builds.*")
    app.answer("Close")
    app.closed("Could Not")
    app.press("Scrap…")
    app.fill("Reason", "dropped")
    app.answer("Scrap")
    app.find(".*result.*scrap +fail.*dropped")
    assert log(ink, name)[2]["scrapped"]

    app.press("Show the Change…")
    app.find(".*VGH 20 V -> 19 V")
    app.answer("Pin")
    until(lambda: ink("jig", "pin", name, status=None).returncode == 0, "the new pin")


def test_a_supervisor_settles_and_overrules(ink, window):
    name = job_with_no_id(ink)
    panel = Panel("ssd1680")
    run(ink, name, panel.port)
    with sqlite3.connect("units.db") as ledger:
        ledger.execute(
            "UPDATE units SET result = 'unknown', outcome = 'unknown', pulse_sha256 = 'before'"
        )
    app = window(name)
    app.click("Log")
    app.find("History of serial 1")
    app.press("Settle…")
    app.fill("Port", panel.port)
    app.answer("Settle")
    app.find(".*settle +fail.*weakly burned")
    run(ink, name, panel.port, status=4)
    app.press("Overrule…")
    app.fill("Reason", "<b>set aside & marked")
    app.fill("Supervisor", "Zoë")
    app.answer("Overrule")
    app.find(".*overrule +Zoë at .*<b>set aside & marked")
    run(ink, name, panel.port)
    Path("units.db").unlink()
    app.press("Read the ledger again")
    app.find("Warning: .*units.db is not there.*")
    app.press("Edit the Job…")
    app.fill("Ledger", "other.db")
    app.find("Warning: another ledger does not know this job's units.*")


def test_a_stopped_jig_does_not_look_like_a_passing_one(ink, window):
    app = window(job("uc8253", stop_after_failures=1))
    app.fill("Ports", f"{Panel('uc8253').port} virtual-factory")
    app.fill("Lot", "L7")
    app.press("Start the Run…")
    agree(app)
    app.find("READY")
    app.focus("Inkbench$")
    for word in "PASS", "REPEAT":
        app.keys("1", "Return")
        app.find(word)
    app.keys("2", "Return")
    app.find("The jig has stopped: a unit has failed.*")
    app.find("The last was a REPEAT.*")
    words = [node.name for node in app.widgets() if node.name in ("PASS", "REPEAT", "STOPPED")]
    assert words == ["STOPPED"] * 2
    assert log(ink, "line/a.job.json")[0]["lot"] == "L7"


def test_calibrating_before_a_burn(window, project):
    panel = Panel("ssd1680", reference_volts=3.6)
    app = window(project, "--port", panel.port)
    app.find("Connected to.*")
    app.keys("alt+3")
    app.press("Calibrate the adapter")
    app.fill("Supply, in volts", "7,5")
    app.answer("Calibrate")
    app.find("The adapter is calibrated.*1.09.*")
    assert json.loads(Path(panel.path).read_text())["vpp_gain"] == 10909


def test_a_run_on_the_jig_page(ink, window):
    for path in EXAMPLES.glob("uc8253.*.json"):
        shutil.copy(path, ".")
    bad = Panel("uc8253", faults=["no-vpp"])
    app = window("uc8253.job.json")
    app.fill("Ports", f"virtual {bad.port}")
    app.press("Start the Run…")
    agree(app)
    app.find("READY")
    app.focus("Inkbench$")
    # This one may have been held since it confirmed the run.
    app.hold("Return")
    assert log(ink, "uc8253.job.json") == []
    app.keys("Return")
    app.find("PASS")
    app.find("FAIL")
    app.find(".*VPP measures 0 V.*")
    app.click("Log")
    app.find("2 units.*")
    app.click("Run")
    app.keys("1")
    app.hold("Return")
    app.find("66.6%")
    app.keys("ctrl+q")
    assert app.ended() == 0
    results = [unit["result"] for unit in ink.json("jig", "log", "uc8253.job.json")]
    assert sorted(results) == ["fail", "pass", "pass"]


def test_a_bad_label_takes_the_last_pass_away(ink, window):
    app = window(job("uc8253", vcom=LABEL))
    app.press("Start the Run…")
    agree(app)
    app.find("READY")
    app.focus("Inkbench$")
    app.keys("1", "period", "5", "Return")
    app.find("Serial 1, VCOM -1.5 V.")
    app.keys("3", "period", "5", "Return")
    app.find("FAIL")
    app.process.terminate()
    assert app.ended() == 130
