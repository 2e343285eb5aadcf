"""The OTP and Jig pages."""
import json
import shutil
from pathlib import Path

from support.cli import EXAMPLES, Panel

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
    app.keys("Return")
    app.find("PASS")
    app.find("FAIL")
    app.find(".*VPP measures 0 V.*")
    app.keys("1", "Return")
    app.find("66.6%")
    app.keys("ctrl+q")
    assert app.ended() == 0
    results = [unit["result"] for unit in ink.json("jig", "log", "uc8253.job.json")]
    assert sorted(results) == ["fail", "pass", "pass"]


def test_a_bad_label_takes_the_last_pass_away(ink, window):
    job = json.loads((EXAMPLES / "uc8253.job.json").read_text())
    job["vcom"] = {"source": "label", "min_volts": -2, "max_volts": -1}
    Path("label.job.json").write_text(json.dumps(job))
    shutil.copy(EXAMPLES / "uc8253.ink.json", ".")
    app = window("label.job.json")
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
