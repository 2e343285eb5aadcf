"""What the window writes never costs what was there."""
import json
from pathlib import Path

import pytest

from support.window import until


def edit_elsewhere(project):
    theirs = json.dumps({**json.loads(project.read_text()), "notes": "theirs"})
    project.write_text(theirs)
    return theirs


def test_a_file_changed_on_disk_is_not_overwritten_unasked(window, project):
    app = window(project)
    app.find("4100 ms")
    theirs = edit_elsewhere(project)
    app.keys("4", "4", "Return", "ctrl+s")
    app.find("The File Has Changed on Disk")
    assert project.read_text() == theirs
    app.answer("Overwrite")
    until(lambda: project.read_text() != theirs, "the save")
    assert Path(f"{project}~").read_text() == theirs
    app.find(".*is kept as .*panel.ink.json~.*")


def test_restored_work_does_not_drop_an_edit_made_since_the_crash(window, project):
    app = window(project)
    app.find("4100 ms")
    app.keys("4", "4", "Return")
    until(lambda: list(Path("state/inkbench/unsaved").glob("*.ink.json")), "the spare copy")
    app.kill()
    theirs = edit_elsewhere(project)

    app = window()
    app.answer("Restore")
    app.find("4300 ms")
    app.focus("Inkbench$")
    app.keys("ctrl+s")
    app.find("The File Has Changed on Disk")
    assert project.read_text() == theirs


def save_as(app):
    app.keys("ctrl+shift+s")
    return "^Save the Project$"


def export(app):
    app.keys("ctrl+e")
    app.answer("Choose File…")
    return "^Export$"


def new_job(app):
    app.keys("alt+5")
    app.press("New Job.*")
    return "^Name the Job$"


@pytest.mark.parametrize("begin", [save_as, export, new_job])
def test_writing_onto_another_project_keeps_it(ink, window, project, begin):
    other = Path("other.ink.json").resolve()
    ink("new", "--panel", "se0352n14", "-o", other)
    held = other.read_bytes()
    app = window(project)
    app.find("4100 ms")
    app.focus(begin(app))
    app.fill("Name:?", str(other))
    app.answer("Save")
    app.answer("Replace")
    if begin == new_job:
        app.press("Save the Job")
    until(lambda: other.read_bytes() != held, "the write")
    assert Path(f"{other}~").read_bytes() == held
