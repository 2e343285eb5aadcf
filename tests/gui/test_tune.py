"""The Tune page."""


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
