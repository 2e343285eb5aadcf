"""Drives the real window: it reads through AT-SPI, and types and points through xdotool."""
import contextlib
import os
import re
import subprocess
import tempfile
import time

import pyatspi
from gi.repository import GLib

from support.cli import run

PATIENCE_S = int(os.environ.get("INKBENCH_TEST_PATIENCE", 60))
SCREEN_WIDTH = 1280
CROWD = 30
# libadwaita 1.7 says this of the heading of a bare message dialog, with none of our code about.
HEADING_BUG = r"\n.*Trying to measure GtkLabel .* but it needs at least \d+\n"
HAS_HEADING_BUG = subprocess.call(["pkg-config", "--atleast-version=1.7", "libadwaita-1"]) == 0


def until(condition, what):
    """Waits for a condition, and gives its value."""
    deadline = time.monotonic() + PATIENCE_S
    while time.monotonic() < deadline:
        try:
            value = condition()
            if value:
                return value
        except GLib.Error:
            pass  # A widget went away while it was being read.
        time.sleep(0.05)
    raise AssertionError(f"waited in vain for {what}")


def walk(node, crowded=None):
    """Each step is a call to the window. So dialogs come first, and a table's many cells last."""
    later = [] if crowded is None else crowded
    yield node
    count = node.childCount
    if count > CROWD and crowded is not None:
        later.append((node, count))
        return
    is_application = crowded is None and node.getRoleName() == "application"
    for index in reversed(range(count)) if is_application else range(count):
        child = node.getChildAtIndex(index)
        if child is not None:
            yield from walk(child, later)
    for parent, count in later if crowded is None else []:
        for child in map(parent.getChildAtIndex, range(count)):
            yield from [] if child is None else walk(child)


def role_of(node):
    """As the older AT-SPI names it."""
    role = node.getRoleName()
    return "push button" if role == "button" else role


class Window:
    def __init__(self, *args):
        # A list that opens under the pointer chooses that row, whichever has the focus.
        run("xdotool", "mousemove", SCREEN_WIDTH - 1, 0)
        self.log = tempfile.TemporaryFile("w+")
        self.process = subprocess.Popen(
            [os.environ["INKBENCH_GUI"], *map(str, args)], stdout=self.log, stderr=self.log
        )
        self.application = until(self._application, "the application")
        self.focus("Inkbench$")

    def _application(self):
        assert self.process.poll() is None, self.complaints()
        for application in pyatspi.Registry.getDesktop(0):
            if application is not None and application.get_process_id() == self.process.pid:
                return application

    def complaints(self):
        self.log.seek(0)
        said = self.log.read()
        return re.sub(HEADING_BUG, "", said) if HAS_HEADING_BUG else said

    def widgets(self):
        assert self.process.poll() is None, self.complaints()
        return walk(self.application)

    def find(self, pattern, role=None):
        """Waits for a widget whose whole name matches."""

        def first():
            for node in self.widgets():
                if re.fullmatch(pattern, node.name, re.S) and role in (None, role_of(node)):
                    return [node]

        return until(first, pattern)[0]

    def has(self, pattern):
        return any(re.fullmatch(pattern, node.name, re.S) for node in self.widgets())

    def press(self, name):
        self._activate(self.find(name, "push button"))

    def act(self, name):
        """Does what an item of the main menu does."""
        actions = self.find(".*Inkbench", "frame").queryAction()
        actions.doAction([actions.getName(i) for i in range(actions.nActions)].index(name))

    def answer(self, name):
        """Presses a button of a dialog. GTK 4.8 names it with its mnemonic, and then without."""

        def first():
            assert self.process.poll() is None, self.complaints()
            for index in reversed(range(self.application.childCount)):
                with contextlib.suppress(GLib.Error):  # One that has closed may still be listed.
                    dialog = self.application.getChildAtIndex(index)
                    if dialog is None or dialog.name.endswith("Inkbench"):
                        continue
                    for node in walk(dialog):
                        if re.fullmatch(f"(.*_.* )?{name}", node.name):
                            if role_of(node) == "push button":
                                return [node]

        self._activate(until(first, name)[0])

    def choose_from_end(self, listed, steps_up=0):
        """In the drop-down that has the focus, and has `listed` among the rows not chosen.
        A list takes a key only once it has drawn the one before."""
        self.keys("space")
        rows = self.find(listed, "label").parent.parent.parent
        for step, key in enumerate(["End"] + ["Up"] * steps_up):
            self.keys(key)
            until(
                lambda: rows[rows.childCount - 1 - step].getState().contains(pyatspi.STATE_FOCUSED),
                "the row's focus",
            )
        self.keys("Return")
        until(lambda: not self.has(listed), "the list to close")

    def _activate(self, button):
        until(lambda: button.getState().contains(pyatspi.STATE_SENSITIVE), "an enabled button")
        button.queryAction().doAction(0)

    def _ids(self, title):
        search = ["xdotool", "search", "--all", "--onlyvisible", "--pid", str(self.process.pid)]
        done = subprocess.run([*search, "--name", title], capture_output=True, text=True)
        return done.stdout.split()

    def focus(self, title):
        """There is no window manager to do it."""
        found = until(lambda: self._ids(title), f"a window called {title}")
        run("xdotool", "windowfocus", "--sync", found[-1])

    def resize(self, width, height):
        before = self.box(".*Inkbench", "frame").width
        run("xdotool", "windowsize", self._ids("Inkbench$")[-1], width, height)
        until(lambda: self.box(".*Inkbench", "frame").width != before, "the new size")

    def closed(self, title):
        until(lambda: not self._ids(title), f"{title} to close")
        self.focus("Inkbench$")

    def keys(self, *keys):
        run("xdotool", "key", *keys)

    def repeat(self, times, *keys):
        """At the rate of a key that is held down."""
        run("xdotool", "key", "--delay", 30, *keys * times)

    def hold(self, key):
        """For twice as long as the display waits before it repeats a key."""
        run("xdotool", "keydown", key, "sleep", 1.4, "keyup", key)

    def fill(self, label, text):
        self.find(label, "text").queryEditableText().setTextContents(text)

    def choose_file(self, title, path):
        self.focus(title)
        self.fill("Name:?", str(path))
        self.answer("Save")
        self.closed(title)

    def open_file(self, title, path):
        self.focus(title)
        self.keys("ctrl+l")
        run("xdotool", "type", path)
        self.keys("Return")
        until(lambda: not self._ids(title), f"{title} to close")

    def height(self, title):
        found = until(lambda: self._ids(title), f"a window called {title}")
        geometry = run("xdotool", "getwindowgeometry", "--shell", found[-1])
        return int(re.search(r"HEIGHT=(\d+)", geometry)[1])

    def box(self, name, role=None):
        """Where a widget is, once it has been laid out."""
        component = self.find(name, role).queryComponent()
        until(lambda: component.getExtents(pyatspi.WINDOW_COORDS).width > 0, f"{name} laid out")
        box = component.getExtents(pyatspi.WINDOW_COORDS)
        # With no compositor, the window draws a plain border around itself.
        inside = self.find(".*Inkbench", "frame").queryComponent().getExtents(pyatspi.WINDOW_COORDS)
        # GTK 4.18 counts that in the frame, from outside it, and leaves it out of the rest twice.
        border = (SCREEN_WIDTH - inside.width) // 2 - 2 * min(inside.x, 0)
        box.x, box.y = box.x + border, box.y + border
        return box

    def click(self, name, role=None):
        box = self.box(name, role)
        run("xdotool", "mousemove", box.x + box.width // 2, box.y + box.height // 2, "click", 1)

    def drag(self, x, y, dx, dy, steps=4):
        places = [(x + dx * i // steps, y + dy * i // steps) for i in range(steps + 1)]
        moves = [word for place in places for word in ("mousemove", *place, "sleep", 0.05)]
        run("xdotool", *moves[:5], "mousedown", 1, *moves[5:], "mouseup", 1)

    def ended(self):
        return self.process.wait(PATIENCE_S)

    def kill(self):
        self.process.kill()
        self.process.wait()
