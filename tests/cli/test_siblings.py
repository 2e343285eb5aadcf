"""The ten siblings of the first three chips: real waveforms, look-alikes, and what is refused."""
import json
from pathlib import Path

import pytest

from support.capturing import Bus
from support.cli import REFERENCE, header_writes, writes

SETS = json.loads((REFERENCE / "corpus" / "families.json").read_text()) if REFERENCE else []
SIBLINGS = "ssd1681 ssd1675a ssd1619a ssd1675b ssd1677 ssd1683 uc8151 uc8151d uc8176 uc8179".split()


def listing(registers):
    return "".join(f"{code:02X}: {bytes(data).hex(' ')}\n" for code, data in registers.items())


def six_byte_set(lutc_bytes=44, lut_bytes=42):
    levels = {0x20: 0x00, 0x21: 0x60, 0x22: 0x60, 0x23: 0x90, 0x24: 0x90}
    return {
        code: bytes([level, 20, 20, 0, 0, 1]).ljust(lut_bytes if level else lutc_bytes, b"\0")
        for code, level in levels.items()
    }


@pytest.mark.parametrize("entry", SETS, ids=[entry["file"] for entry in SETS])
def test_figures_findings_bytes_and_upload(ink, corpus, entry):
    path = corpus / entry["file"]
    source = dict(writes(path.read_text()))
    ink("import", path, "--chip", entry["chip"], "--mode", entry["mode"], "-o", "p")
    band = ink.json("info", "p")["bands"][0]
    for key in "frames", "duration_ms", "balanced", "imbalance_volt_frames":
        assert band[key] == pytest.approx(entry[key], abs=0.051)
    rows = {
        lut["name"]: {key: lut[key] for key in ("frames", "net_volt_frames")}
        for lut in band["luts"]
        if lut["role"] == "pixel"
    }
    # A spare row that drives nothing is not listed.
    blank = {"frames": entry["frames"], "net_volt_frames": 0}
    spare = {name: blank for name in entry["luts"] if name in ("LUT2", "LUT3")}
    assert spare | rows == entry["luts"]
    # One published time is 1% under the LUT alone, and one 1% over the whole refresh.
    assert "measured_ms" not in entry or (
        0.99 * band["duration_ms"] < entry["measured_ms"] < 1.01 * band["busy_ms"]
    )

    found = ink.findings("p")
    assert any(finding["id"] == "dc-balance" for finding in found) != entry["balanced"]
    assert not [f for f in found if f["severity"] == "error"]

    assert ink.registers("p") == source
    for form, name in ("c", "w.h"), ("csv", "w.csv"):
        ink("export", "p", "--format", form, "-o", name)
        ink("import", name, "-o", f"from-{form}")
    assert source.items() <= header_writes("w.h").items()
    assert ink.registers("from-c") == ink.registers("from-csv") == source
    assert "far from" not in ink("upload", "p", "--port", "virtual").err


@pytest.mark.parametrize("chip", SIBLINGS)
def test_nothing_is_burned_and_the_reason_is_given(ink, chip):
    ink("new", "--chip", chip, "-o", "p")
    commands = [("otp", "build", "p", "-o", "i"), ("otp", "burn", "p", "--port", "virtual")]
    if chip == SIBLINGS[0]:
        commands += [
            ("otp", "read", "--chip", chip, "--port", "virtual", "-o", "i"),
            ("otp", "verify", "p", "--port", "virtual"),
            ("otp", "show", "p"),
            ("jig", "new", "p", "-o", "i"),
        ]
    for command in commands:
        assert f"the {chip.upper()}'s OTP cannot be" in ink(*command, status=4).err
    assert not Path("i").exists()


@pytest.mark.parametrize("chip", SIBLINGS)
def test_a_capture_of_an_upload_is_its_band(ink, chip):
    ink("new", "--chip", chip, "-o", "p")
    ink("upload", "p", "--port", "virtual", "--trace", "t")
    bus = Bus(cs="command")
    bus.send_all((command, data[:300]) for command, data in writes(Path("t").read_text()))
    Path("a.vcd").write_text(bus.vcd())
    assert "sends band" in ink("diff", "a.vcd", "p").err
    ink("import", "a.vcd", "--chip", chip, "-o", "q")
    assert ink.registers("p").items() <= ink.registers("q").items()


def test_the_names_that_chips_are_sold_under(ink):
    names = {"IL0373": "uc8151", "il3897": "ssd1675a", "IL0398": "uc8176", "gd7965": "uc8179"}
    for name, chip in names.items():
        ink("new", "--chip", name, "-o", name)
        assert ink.json("info", name)["chip"] == chip


def test_where_bytes_cannot_tell_the_chip_import_asks(ink):
    Path("six.regs").write_text(listing(six_byte_set()))
    Path("seventy.regs").write_text(listing({0x32: b"\x80" * 70}))
    names = "vcom ww bw wb bb".split()
    Path("six.c").write_text(
        "".join(
            f"const unsigned char lut_{name}[] = {{{', '.join(map(str, data))}}};\n"
            for name, data in zip(names, six_byte_set().values())
        )
    )
    for name in "six.regs", "six.c", "seventy.regs":
        assert "--chip" in ink("import", name, "-o", "p", status=2).err
    ink("import", "six.c", "--chip", "uc8176", "-o", "p")
    assert ink.registers("p") == six_byte_set()


def test_where_they_can_it_does_not(ink):
    sets = {"uc8179": six_byte_set(60, 60), "ssd1675b": {0x32: b"\x01" * 100}}
    for chip, registers in sets.items():
        Path("w.regs").write_text(listing(registers))
        ink("import", "w.regs", "-o", chip)
        assert ink.json("info", chip)["chip"] == chip


def test_a_table_as_long_as_a_siblings_does_not_displace_the_waveform(ink):
    Path("w.c").write_text(
        f"char logo[] = {{{'1, ' * 100}}};\nchar wave[] = {{{'2, ' * 153}}};\n"
    )
    ink("import", "w.c", "-o", "p")
    assert ink.json("info", "p")["chip"] == "ssd1680"


def test_the_ssd1683s_layout_is_asked_for_unless_22h_gives_it(ink):
    table = {0x32: bytes([1, 0x4A, 0x8A, 0, 0, 1, 1] * 32 + [2, 0, 0])}
    Path("w.regs").write_text(listing(table))
    assert "--mode" in ink("import", "w.regs", "-o", "p", status=2).err
    Path("w.regs").write_text(listing({**table, 0x22: b"\xC7"}))
    ink("import", "w.regs", "-o", "p")
    band = ink.json("info", "p")["bands"][0]
    assert (band["mode"], band["frames"]) == ("bwr", 8 * 20)


def test_a_uc8179s_power_setting_never_reaches_a_sibling(ink):
    Path("w.regs").write_text(listing({0x01: b"\x07\x07\x3F\x3F", **six_byte_set()}))
    ink("import", "w.regs", "--chip", "uc8176", "-o", "p")
    assert "gate rails on VCOM" in ink("upload", "p", "--port", "virtual", status=4).err


def test_nor_can_it_be_sent_raw(ink):
    Path("power.regs").write_text("00: 3F\n01: 07 17 3F 3F\n")
    send = ["send", "power.regs", "--port", "virtual", "--trace", "t", "--chip"]
    assert "power.regs:2" in ink(*send, "uc8176", status=4).err
    assert not writes(Path("t").read_text())
    ink(*send, "uc8179")


def test_a_red_waveform_of_no_size_gets_a_panel_with_red(ink):
    ink("new", "--chip", "ssd1683", "--mode", "bwr", "-o", "p")
    ink("export", "p", "--format", "regs", "-o", "w.regs")
    ink("import", "w.regs", "--chip", "ssd1683", "--mode", "bwr", "-o", "q")
    assert ink.json("info", "q")["panel"] == "gdey042z98"


def test_the_frame_rate_follows_the_panels_gates(ink):
    ink("new", "--panel", "gdeh0213b72", "--mode", "diff", "-o", "p")
    for panel, gates in ("gdeh0213b72", 250), ("inky-phat", 212):
        ink("project", "p", "--panel", panel)
        band = ink.json("info", "p")["bands"][0]
        frame_ms = (gates + 0x30 + 1) * 0.058
        assert band["duration_ms"] == pytest.approx(band["frames"] * frame_ms, abs=0.1)


@pytest.mark.parametrize(
    "panel, sent",
    [
        ("gdeq0426t82", {0x01: "DF0102", 0x11: "01", 0x44: "00001F03", 0x4F: "DF01", 0x10: "03"}),
        ("gdeh0213b72", {0x74: "54", 0x7E: "3B", 0x21: "00", 0x3C: "01", 0x22: "C7"}),
        ("gdey0154d67", {0x01: "C70000", 0x21: "0000", 0x3C: "05"}),
        ("gdew029t5", {0x00: "BF", 0x61: "800128", 0x06: "171717"}),
    ],
)
def test_an_upload_sends_what_the_panels_driver_does(ink, panel, sent):
    ink("new", "--panel", panel, "-o", "p")
    ink("upload", "p", "--port", "virtual", "--trace", "t")
    trace = dict(writes(Path("t").read_text()))
    assert {code: trace[code].hex().upper() for code in sent} == sent


@pytest.mark.parametrize("chip, volts", [("uc8176", 11), ("uc8179", 15)])
def test_stored_waveforms_are_read_into_a_project(ink, chip, volts):
    ink("capture", "--chip", chip, "--port", "virtual-factory", "--step", 5, "-o", "p")
    bands = ink.json("info", "p")["bands"]
    assert [(band["to_celsius"], band["duration_ms"]) for band in bands] == [
        (10, 3200),
        (25, 2400),
        (50, 1600),
    ]
    settings = bands[0]["settings"]
    assert (settings["vsh"]["volts"], settings["vcom"]["volts"]) == (volts, -1.6)
