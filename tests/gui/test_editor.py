"""Finding one's way about a large waveform, and changing much of it at once."""
from support.cli import run
from support.window import until


def test_several_cells_are_typed_into_scaled_and_moved(window, project):
    app = window(project)
    first = app.box("Group 1, Phase 1: VSL 34")
    app.drag(first.x + 20, first.y + 8, first.width, first.height)
    app.keys("1", "0", "Return")
    app.find("Group 2, Phase 2: VSL 10")
    app.keys("ctrl+f")
    app.fill("Factor", "2,5")
    app.answer("Scale")
    app.find("Group 1, Phase 1: VSL 25")
    app.focus("Inkbench$")
    app.keys("alt+Down")
    app.find("Group 3, Phase 2: VSL 25")
    app.keys("ctrl+z", "ctrl+z", "ctrl+z")
    app.find("panel.ink.json", "label")

    app.keys("ctrl+l", "Escape", "Home", "Page_Down")
    app.find("LUT1, Group 3, Phase 1: .*")
    assert app.has("Phase 1")


def test_cursors_and_comparing(window, project):
    app = window(project)
    app.find("SSD1680, mdeo0213b1s")
    app.keys("ctrl+j", "ctrl+r")
    app.find("A to B: 680 ms, 34 frames of LUT0, net drive -510 volt-frames")

    # Zoomed to the first phase, the plot must follow the table to another group.
    app.keys("Down", "Down")
    plot = app.box("Waveform plot")
    run("xdotool", "mousemove", plot.x + 104 + (plot.width - 114) // 2, plot.y + 30)
    app.find(".* group 3, phase 1 .*")

    app.keys("ctrl+k")
    app.answer("Compare")
    app.find(".*In outline: cold.*")
    app.focus("Inkbench$")
    app.keys("plus", "Up", "Up", "Right")
    app.find("Group 3, Phase 1: VSH1 35, changed")
    app.click("Group 3", "label")
    until(lambda: app.find("Value", "spin button").queryValue().currentValue == 35, "the link")
    app.press("Stop Comparing")
    app.find("Group 3, Phase 1: VSH1 35")


def test_a_family_is_previewed_and_derived(ink, window):
    ink("new", "--panel", "mdeo0213b1s", "-o", "one.ink.json")
    ink("edit", "one.ink.json", "set", "vcom=0x36")
    app = window("one.ink.json")
    app.keys("alt+2")
    app.find("~-1.35 V")
    app.press("Family…")
    app.find(".*default-45C +40 to 50 °C +45 °C .* new.*")
    app.fill("Limits in °C", "0,20,10")
    app.find("The family's limits must rise.*")
    app.fill("Limits in °C", "0,20,30")
    app.answer("Derive")
    app.find("default-10C", "label")


def test_nothing_stale_stays_and_the_layout_is_remembered(window, project):
    app = window(project, "--port", "virtual")
    app.find("Connected to virtual.*")
    app.keys("F5")
    app.find("Uploaded.*")
    app.keys("ctrl+n")
    app.answer("Create")
    app.find("Untitled", "label")
    app.find("Not connected")

    app.focus("Inkbench$")
    plot = app.box("Waveform plot")
    handle = app.box("Time in view")
    app.drag(plot.x + 40, handle.y + handle.height + 1, 0, 40)
    until(lambda: app.box("Waveform plot").height > plot.height + 30, "a taller plot")
    height = app.box("Waveform plot").height
    app.resize(1240, 720)
    app.keys("ctrl+q")
    assert app.ended() == 0

    app = window(project)
    until(lambda: app.box("Waveform plot").height == height, "the same height")
    assert app.box("Waveform plot").width == plot.width - 40


def test_tab_leaves_the_list_of_bands_in_one_step(window, project):
    app = window(project)
    app.click("Band cold.*")
    app.keys("Tab", "space")
    app.find("Add a Band")
