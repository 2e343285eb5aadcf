"""A first refresh on a carrier as it is sold."""
import shutil
from pathlib import Path

from support.cli import EXAMPLES, Panel
from support.window import until


def test_the_loop_goes_on_with_a_carrier_that_cannot_read(window):
    project = shutil.copy(EXAMPLES / "uc8253.ink.json", ".")
    panel = Panel("uc8253", faults=["noisy-data-line", "fixed-supply", "reset-cuts-supply"])
    app = window(project, "--port", panel.port)
    app.find("Connected to.*data line cannot be read.*")
    app.keys("F7")
    app.fill("Temperature, in °C", "2,5")
    app.answer("Upload")
    assert "cannot be read" not in app.find('Uploaded "cold".*').name


def test_the_self_test_and_its_report(window, project):
    app = window(project, "--port", Panel("ssd1680", faults=["dead-reset"]).port)
    app.find("Connected to.*")
    app.keys("alt+3")
    app.press("Test the adapter and its wires")
    app.answer("Start")
    app.find(".*FAILED +reset.*Look at RESET.*")
    app.answer("Save Report…")
    report = Path("report.txt").resolve()
    app.choose_file("^Save the Report$", report)
    until(report.exists, "the report")
    assert "Look at RESET" in report.read_text()
