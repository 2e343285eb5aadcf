"""A logic analyser's capture in the Import dialog."""
from pathlib import Path

from support.capturing import NAMES, Bus
from support.cli import EXAMPLES, run


def test_a_capture_is_listed_corrected_and_compared(ink, window):
    Path("p.ink.json").write_text((EXAMPLES / "ssd1680.ink.json").read_text())
    bus = Bus()
    for band in "room", "cold":
        bus.send_all([(0x12, b""), *ink.registers("p.ink.json", "--band", band).items()])
        bus.send_all([(0x44, [0, 15]), (0x22, [0xC7]), (0x20, b"")])
        bus.wait(1234)
    Path("bus.vcd").write_text(bus.vcd({**NAMES, "dc": "CS", "cs": "DC"}))

    app = window("p.ink.json")
    app.act("win.compare-file")
    app.focus("Compare with a File")
    app.keys("ctrl+l")
    run("xdotool", "type", Path("bus.vcd").resolve())
    app.answer("Open")
    app.find(".*the Signals field.*", "label")
    app.focus("Import bus.vcd")
    app.fill("Signals", "dc=CS,cs=DC")
    app.keys("Return")
    app.find('Refresh 1 sends band "room".*', "label")
    app.find(".*BUSY for 1234 ms", "label")
    app.answer("Compare")
    app.closed("Import bus.vcd")
    app.find(".*In outline: refresh 1.*")
    app.find("Changes", "list")
    assert not app.has(".*44h.*")
