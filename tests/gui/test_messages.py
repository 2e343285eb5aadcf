"""Messages that come faster than they can be read."""
import shutil

from support.cli import EXAMPLES


def test_holding_plus_past_the_limit(window, project):
    app = window(project)
    app.find("Group 1, Phase 1: VSL 34")
    app.keys("2", "5", "0")
    app.repeat(60, "plus")
    app.keys("minus")
    app.find("Group 1, Phase 1: VSL 254")
    app.find("Frames must be 0 to 255.*")


def test_balancing_again_and_again(window, project):
    app = window(project)
    app.find("Group 1, Phase 1: VSL 34")
    app.repeat(20, "ctrl+b")
    app.keys("plus")
    app.find("Group 1, Phase 1: VSL 35")
    app.find("This band was already balanced.*")


def test_mistyping_a_fixture_during_a_run(ink, window):
    for path in EXAMPLES.glob("uc8253.*.json"):
        shutil.copy(path, ".")
    app = window("uc8253.job.json")
    app.press("Start the Run…")
    app.fill("Type BURN", "BURN")
    app.answer("Burn")
    app.find("READY")
    app.focus("Inkbench$")
    app.keys("Return")
    app.repeat(20, "9", "Return")
    app.find("Type a fixture's number, 1 to 1.*")
    app.find("PASS")
    app.keys("ctrl+q")
    assert app.ended() == 0
    assert [unit["result"] for unit in ink.json("jig", "log", "uc8253.job.json")] == ["pass"]
