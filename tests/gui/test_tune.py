"""The Tune page."""
from support.cli import EXAMPLES, Panel


def test_tuning_then_qualifying(window, project):
    app = window(project)
    app.find("Group 1, Phase 1: VSL 34")
    app.keys("alt+6")
    for button, result in [("Tune…", ".*is tuned: .*"), ("Qualify…", ".*°C .* pass.*")]:
        app.press(button)
        app.answer("Next")
        app.find(".*refreshes with .* of rest.*")
        app.answer("Start")
        app.find("(?s)" + result)
    assert project.with_name("report.csv").exists()
    app.press("Sweep…")
    app.focus("Sweep One Thing")
    app.fill("From", "20")
    app.fill("To", "34,0")
    app.fill("Step", "14")
    app.answer("Next")
    app.answer("Start")
    app.find(r".*phase:1.1 +Duration.*\n +20 .*\n +34 .*")
    app.focus("Inkbench$")
    app.keys("alt+2")
    app.find("(?s).* by virtual: white L.*")
    app.find("qualified on virtual ink")
    app.keys("ctrl+s", "ctrl+o")
    app.open_file("Open", EXAMPLES / "uc8253.ink.json")
    app.find("UC8253, .*")
    app.keys("alt+6")
    app.find("Limits: White L.*")
    assert not app.has("(?s).*phase:1.1.*")


def test_the_temperature_is_asked_for_where_it_cannot_be_read(window, project):
    app = window(project, "--port", Panel("ssd1680", faults=["open-data-line"]).port)
    app.find("Connected to.*")
    app.keys("alt+6")
    app.press("Measure…")
    app.answer("Next")
    app.answer("Start")
    app.fill("Temperature, °C", "21,5")
    app.answer("Continue")
    app.find("(?s).*meets the limits at 21.5 °C.*")
