"""The window's main job, from opening a project to uploading it."""
import binascii
from pathlib import Path

from support import drivers
from support.cli import header_writes
from support.window import until

FIRST_FRAMES = 60  # In register 32h, after 5 LUTs of 12 groups.
CONTROLS = {"push button", "toggle button", "check box", "spin button", "combo box", "text"}


def lut(ink, project):
    return ink.registers(project, "--band", "cold")[0x32]


def crc(ink, project, frames):
    table = bytearray(ink("export", project, "--format", "bin", "--band", "cold").stdout)
    table[FIRST_FRAMES] = frames
    return f"CRC {binascii.crc_hqx(table, 0xFFFF):04X}"


def save(app):
    app.find("• .*", "frame")
    app.keys("ctrl+s")
    app.find("panel.ink.json – Inkbench", "frame")


def test_edit_undo_export_upload(ink, window, project):
    app = window(project, "--port", "virtual")
    app.find("4100 ms")
    app.find(crc(ink, project, 34))
    app.find("Connected to virtual.*")

    app.keys("4", "4", "Return")
    app.find("4300 ms")
    app.find(crc(ink, project, 44))
    app.press("Undo")
    app.find("4100 ms")
    app.find(crc(ink, project, 34))

    app.keys("ctrl+e")
    app.answer("Choose File…")
    app.choose_file("^Export$", Path("out.h").resolve())
    app.find("Exported out.h.*")
    assert header_writes("out.h")[0x32] == lut(ink, project)

    app.press("Upload")
    app.find('Uploaded "cold": BUSY measured 43.. ms.*')


def test_the_table_is_edited_from_the_keyboard(ink, window, project):
    before = lut(ink, project)
    app = window(project)
    app.find("Group 1, Phase 1: VSL 34")
    app.keys("9", "9", "9")
    app.find("Frames must be 0 to 255.*")
    app.keys("plus", "h", "Right", "7", "Return")
    app.find("Group 1, Phase 1: VSH1 35")
    app.keys("ctrl+d")
    app.find("Group 4, Phase 1: VSH1 34")
    save(app)

    after = lut(ink, project)
    assert after[0] >> 6 == 0b01
    assert after[FIRST_FRAMES:][:2] == bytes([35, 7])
    assert after[FIRST_FRAMES:][14:28] == before[FIRST_FRAMES:][7:21]


def test_dragging_on_the_plot(ink, window, project):
    app = window(project)
    plot = app.box("Waveform plot")
    lane = plot.y + 18 + (plot.height - 38) // 10
    # The time axis starts 104 pixels in, and spans the band and 2% more.
    frame = (plot.width - 114) / (205 * 1.02)

    app.drag(plot.x + 104 + round(17 * frame), lane + 8, 0, -22)
    app.find("Group 1, Phase 1: VSH1 34")
    app.drag(plot.x + 104 + round(34 * frame) - 1, lane, -round(10 * frame), 0)
    app.find("Group 1, Phase 1: VSH1 24")
    app.keys("ctrl+z")
    app.find("Group 1, Phase 1: VSH1 34")


def test_the_byte_view_shares_the_selection(window, project):
    app = window(project)
    app.click("Bytes", "label")
    text = app.find("Bytes", "text").queryText()
    until(lambda: "22 02 00 00" in text.getText(0, -1), "the first group's timing")
    app.click("Group 2, Phase 1: VSH1 16")
    app.keys("9", "Return")
    until(lambda: "09 10 00 03" in text.getText(0, -1), "the second group's timing")


def test_balance_from_the_finding(ink, window, project):
    app = window(project)
    app.find("Balanced")
    app.keys("6", "0", "Return")
    app.find("Not balanced")
    app.press("Balance")
    app.find("Balanced")
    app.find("Group 2, Phase 1: VSL 60")
    save(app)
    ink("check", project, "--strict")
    app.find("Net drive in volt-frames, LUT0 -30.0.*")
    app.keys("ctrl+shift+b")
    app.find("Balanced with .* Its worst row is at 0 volt-frames.")


def test_describing_another_panel(ink, window, project):
    app = window(project)
    app.find("Balanced")
    app.act("win.change-panel")
    app.focus("Change Panel")
    app.choose_from_end("Your own profile…")
    app.answer("Change")
    app.focus("Describe a Panel")
    app.fill("Name", "Shelf label")
    app.fill("Pixels", "212x104")
    app.answer("Use")
    app.find(".*may be 104x212.*")
    app.fill("Pixels", "104x212")
    app.answer("Use")
    app.closed("Describe a Panel")
    save(app)
    assert "on Shelf label, 104x212" in ink("info", project).out
    app.keys("ctrl+z")
    save(app)
    assert ink.json("info", project)["panel"] == "mdeo0213b1s"


def test_deriving_a_band(ink, window, project):
    app = window(project)
    app.find("4100 ms")
    app.keys("alt+2")
    app.press("Derive…")
    app.fill("Name", "frost")
    app.fill("To °C", "cold")
    app.answer("Derive")
    # The preview says it at once. The form says it too only when it has come back.
    fault = 'The upper limit must be a number, not "cold"'
    until(lambda: sum(node.name.startswith(fault) for node in app.widgets()) == 2, "the form")
    app.fill("To °C", "0")
    app.answer("Derive")
    app.find("untuned")
    app.focus("Inkbench$")
    save(app)

    bands = {band["name"]: band for band in ink.json("info", project)["bands"]}
    assert bands["frost"]["untuned"]
    assert bands["frost"]["duration_ms"] > bands["cold"]["duration_ms"]


def test_unsaved_work_survives_a_crash(ink, window, project):
    app = window(project)
    app.find("4100 ms")
    app.keys("4", "4", "Return")
    until(lambda: list(Path("state/inkbench/unsaved").glob("*.ink.json")), "the spare copy")
    app.kill()
    assert lut(ink, project)[FIRST_FRAMES] == 34

    app = window()
    app.answer("Restore")
    app.find("4300 ms")
    app.focus("Inkbench$")
    save(app)
    assert lut(ink, project)[FIRST_FRAMES] == 44
    assert not list(Path("state/inkbench/unsaved").iterdir())
    assert not Path(f"{project}~").exists()


def test_it_asks_before_losing_work(ink, window, project):
    app = window(project)
    app.find("4100 ms")
    app.keys("4", "4", "Return", "ctrl+q")
    app.answer("Save")
    assert app.ended() == 0
    assert lut(ink, project)[FIRST_FRAMES] == 44


def test_live_mode_uploads_each_edit(window, project):
    app = window(project, "--port", "virtual")
    app.find("Connected to virtual.*")
    app.find("Live", "push button").queryAction().doAction(0)
    app.find("Uploaded.*predicted 4337 ms.*")
    app.keys("4", "4", "Return")
    app.find("Uploaded.*predicted 4537 ms.*")


def test_importing_through_the_chooser(ink, window, project):
    ink("export", project, "--format", "regs", "--band", "room", "-o", "room.regs")
    app = window("room.regs")
    app.find("Plot of the table")
    app.answer("Open")
    app.find(f"CRC {ink.json('info', project)['bands'][1]['crc16']}")


def test_the_chooser_offers_a_drivers_functions(ink, window):
    drivers.put("EPD_tag.c")
    calls = "EPD_TAG_Init,EPD_TAG_Display_Partial"
    app = window("EPD_tag.c")
    app.find("What functions send")
    app.find("ssd1680, diff, .*after EPD_TAG_Init")
    app.focus("Import EPD_tag.c")
    app.keys("Down")
    app.find(f"Followed {calls}.*")
    app.answer("Open")
    ink("import", "EPD_tag.c", "--follow", calls, "-o", "p")
    app.find(f"CRC {ink.json('info', 'p')['bands'][0]['crc16']}")
    app.find("EPD_TAG_Display_Partial.*")


def test_every_page_opens_with_named_controls(window, example):
    app = window(example, "--port", "virtual")
    app.find("Connected to virtual.*")
    landmarks = ["Waveform plot", "Probe temperature", "Wire log", "Memory map", "Production Jig"]
    for key, landmark in enumerate(landmarks, 1):
        app.keys(f"alt+{key}")
        app.find(landmark)
        names = [node.name for node in app.widgets() if node.getRoleName() in CONTROLS]
        assert len(names) > 8 and all(names)
    app.keys("ctrl+shift+d", "ctrl+question")
    app.find("Duplicate the group")


def test_converting_to_another_chip(window, project):
    app = window(project)
    app.find("Balanced")
    app.act("win.convert")
    app.focus("Convert to Another Panel")
    app.choose_from_end("Your own profile…", steps_up=2)
    app.answer("Convert")
    app.focus("What Changes")
    app.find("(?s).*marked as untuned.*")
    app.answer("Open")
    app.find(".*UC8179.*")
