"""Carrying waveforms between chips, judged by volts and milliseconds."""
import json
from pathlib import Path

import pytest

from support.cli import EXAMPLES, REFERENCE


def band_of(ink, project):
    return ink.json("info", project)["bands"][0]


def load(ink, chip, mode, listing):
    Path("w.regs").write_text(listing)
    ink("import", "w.regs", "--chip", chip, "--mode", mode, "-o", "p")


# At 100 Hz and 11 V: 300 ms one way and 300 ms back, twice.
SHAKE = "01: 03 00 2B 2B 03\n30: 3A\n82: 12\n" + "".join(
    f"{code}: {levels} 1E 1E 00 00 02\n"
    for code, levels in zip(range(20, 25), ["00", "60", "60", "90", "90"])
)


def test_full_and_partial_refreshes_stay_apart_on_a_chip_with_no_bw_mode(ink):
    done = ink("convert", EXAMPLES / "ssd1680.ink.json", "--panel", "gdew042t2", "-o", "q")
    assert "no place" not in done.err
    assert {finding["id"] for finding in ink.findings("q")} == {"untuned"}
    assert 'band "warm"' in ink("upload", "q", "--port", "virtual", "--temp", 35).out


def test_the_same_volts_take_other_bytes_on_a_uc8151d(ink):
    load(ink, "uc8151", "diff", SHAKE)
    ink("convert", "p", "--chip", "uc8151d", "-o", "q")
    before, after = ink.registers("p"), ink.registers("q")
    assert after[0x01][2:4] == bytes([round((11 - 6.4) / 0.2)] * 2)
    assert all(after[code] == before[code] for code in (0x20, 0x21, 0x22, 0x23, 0x24, 0x30, 0x82))
    assert band_of(ink, "q")["untuned"]


def test_rows_go_by_their_colours_and_repeats_by_their_passes(ink):
    load(ink, "uc8151", "diff", SHAKE)
    ink("convert", "p", "--chip", "ssd1680", "-o", "q")
    registers = ink.registers("q")
    lut = registers[0x32]
    # Black stays, black to white, white to black, white stays.
    assert [lut[12 * row] for row in range(4)] == [0x90, 0x60, 0x90, 0x60]
    assert lut[66] == 1 and band_of(ink, "q")["duration_ms"] == 1200
    assert (registers[0x04][0], registers[0x04][2], registers[0x2C]) == (0x2D, 0x22, b"\x28")


def test_a_phase_too_long_for_the_chip_becomes_several(ink):
    load(ink, "uc8176", "diff", SHAKE.replace("1E 1E", "FB FB"))
    ink("convert", "p", "--panel", "waveshare-3in52", "-o", "q")
    band = band_of(ink, "q")
    assert band["duration_ms"] == pytest.approx(4 * 2510, rel=0.005) and band["balanced"]


def test_lower_rails_are_listed_as_a_warning(ink):
    ink("new", "--chip", "ssd1680", "-o", "p")
    said = ink("convert", "p", "--chip", "uc8176", "-o", "q").err
    assert 'warning: band "default": VSH 15 V -> 11 V' in said and "mode bw -> diff" in said
    ink("check", "q")


def test_another_height_keeps_the_time_where_the_rate_follows_the_gates(ink):
    ink("new", "--panel", "gdeh0213b72", "-o", "p")
    ink("convert", "p", "--panel", "hink-e042a13", "-o", "q")
    before, after = (band_of(ink, name)["duration_ms"] for name in "pq")
    assert after == pytest.approx(before, rel=0.005)


def test_what_does_not_fit_is_refused_and_nothing_is_written(ink):
    groups = " ".join(f"01 {0x44 + 7 * n:02X} {0x88 + 7 * n:02X} 43 BF 01 01" for n in range(8))
    cases = [
        ("uc8253", "bwr", f"23: {groups}\n", "gdew042z15", "do not fit the UC8176's 7 groups"),
        ("uc8253", "bwr", f"23: {groups}\n", "gdew042t2", "has no red"),
        ("uc8151", "diff", SHAKE, "gdew0583z21", "no diff mode"),
        ("uc8151", "diff", SHAKE.replace("30: 3A", "30: 29"), "gdey029t94", "rate is unknown"),
    ]
    for chip, mode, listing, panel, reason in cases:
        load(ink, chip, mode, listing)
        assert reason in ink("convert", "p", "--panel", panel, "-o", "q", status=2).err
        assert not Path("q").exists()
        Path("p").unlink()


SETS = json.loads((REFERENCE / "corpus" / "families.json").read_text()) if REFERENCE else []


@pytest.mark.parametrize("entry", SETS[::2], ids=[entry["file"] for entry in SETS[::2]])
def test_real_waveforms_keep_their_time_and_balance(ink, corpus, entry):
    load(ink, entry["chip"], entry["mode"], (corpus / entry["file"]).read_text())
    panel = "gdey0213z98" if entry["mode"] == "bwr" else "gdey0213b74"
    ink("convert", "p", "--panel", panel, "-o", "q")
    band = band_of(ink, "q")
    assert band["duration_ms"] == pytest.approx(entry["duration_ms"], rel=0.05)
    assert band["balanced"] or not entry["balanced"]
