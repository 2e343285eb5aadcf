"""Other people's waveforms, against the figures that a separate decoder gave for them."""
import binascii
import json
import math
from pathlib import Path

import pytest

from support.cli import REFERENCE, compiled, header_writes, with_mode, writes

SETS = json.loads((REFERENCE / "corpus" / "index.json").read_text()) if REFERENCE else []
ROW_FAULTS = {"wrong-direction", "blank-row", "low-contrast", "hold-row-flashes", "group-after-gap"}
BINARY = {
    "uc8159": {0x20: 220, **{c: 260 for c in range(0x21, 0x29)}, 0x29: 200},
    "uc8253": {0x20: 56, 0x21: 42, 0x22: 56, 0x23: 56, 0x24: 56},
    "ssd1680": {0x32: 153, 0x3F: 0, 0x03: 0, 0x04: 0, 0x2C: 0},
}


def each(sets):
    return pytest.mark.parametrize("entry", sets, ids=[entry["file"] for entry in sets])


def load(ink, corpus, entry):
    ink(
        "import",
        corpus / entry["file"],
        "--chip",
        entry["chip"],
        "--mode",
        entry["mode"],
        "-o",
        "p",
    )
    return dict(writes((corpus / entry["file"]).read_text()))


def luts_at_each_refresh(trace, commands):
    """What the LUT registers hold whenever a trace refreshes, which it must do."""
    held, refreshes = {}, []
    for line in trace.splitlines():
        if line.startswith("# Refreshing"):
            refreshes.append(dict(held))
        elif line.lower().startswith("# reset"):
            held.clear()
        held.update(write for write in writes(line) if write[0] in commands)
    assert refreshes
    return refreshes


def test_all_are_here(corpus):
    assert len(SETS) == 34 and sum(not entry["balanced"] for entry in SETS) == 5


@each(SETS)
def test_figures_findings_and_bytes(ink, corpus, entry):
    source = load(ink, corpus, entry)
    band = ink.json("info", "p")["bands"][0]
    for key in "frames", "duration_ms", "balanced", "imbalance_volt_frames":
        assert band[key] == pytest.approx(entry[key])
    assert {
        lut["name"]: {key: lut[key] for key in ("frames", "net_volt_frames")}
        for lut in band["luts"]
        if lut["role"] == "pixel"
    } == entry["luts"]

    found = ink.json("check", "p")["findings"]
    assert any(finding["id"] == "dc-balance" for finding in found) != entry["balanced"]
    assert not [f for f in found if f["severity"] == "error"]
    # That one set only ever adds ink: its white row waits, and its red row has no red rail.
    assert bool(ROW_FAULTS & {f["id"] for f in found}) == ("z03-quick" in entry["file"])

    binary = b"".join(source.get(c, b"").ljust(n, b"\0") for c, n in BINARY[entry["chip"]].items())
    assert ink.registers("p") == source
    assert ink("export", "p", "--format", "bin").stdout == binary
    assert band["crc16"] == f"{binascii.crc_hqx(binary, 0xFFFF):04X}"
    ink("export", "p", "--format", "c", "-o", "w.h")
    assert header_writes("w.h") == with_mode(source, entry["chip"], entry["mode"])

    ink("upload", "p", "--port", "virtual", "--trace", "t")
    luts = {c: source[c] for c, n in BINARY[entry["chip"]].items() if n}
    assert all(held == luts for held in luts_at_each_refresh(Path("t").read_text(), luts))


@each(SETS)
def test_chip_and_mode_are_inferred(ink, corpus, entry):
    ink("import", corpus / entry["file"], "-o", "p")
    info = ink.json("info", "p")
    assert (info["chip"], info["bands"][0]["mode"]) == (entry["chip"], entry["mode"])


def drive(band):
    return {
        lut["name"]: [(g["frames"], g["duration_ms"], g["phases"]) for g in lut["groups"]]
        for lut in band["luts"]
    }


@each([entry for entry in SETS if not entry["balanced"] and entry["mode"] == "diff"])
def test_balancing_a_partial_refresh_leaves_unchanged_pixels_still(ink, corpus, entry):
    load(ink, corpus, entry)
    assert "taken out of" in ink("balance", "p", "-o", "q").err
    before, after = (drive(ink.json("info", name)["bands"][0]) for name in "pq")
    for name, groups in after.items():
        if name in ("LUTWW", "LUTKK", "LUT0", "LUT3"):
            assert {phase["level"] for *_, phases in groups for phase in phases} <= {"GND", "VSS"}
        else:
            assert groups == before[name]
    ink("check", "q", "--strict")


@each([entry for entry in SETS if not entry["balanced"] and entry["mode"] != "diff"])
def test_balancing_keeps_the_drive(ink, corpus, entry):
    load(ink, corpus, entry)
    ink("balance", "p", "-o", "q")
    before, after = (ink.json("info", name)["bands"][0] for name in "pq")
    assert after["imbalance_volt_frames"] <= 30
    assert after["frames"] - before["frames"] == math.ceil(
        (entry["imbalance_volt_frames"] - 30) / 15
    )
    assert {name: groups[1:] for name, groups in drive(after).items()} == drive(before)
    was, now = ({f["id"] for f in ink.findings(name)} for name in "pq")
    assert now <= was - {"dc-balance"}


@each([entry for entry in SETS if entry["balanced"]])
def test_a_stretch_keeps_balance_and_alignment(ink, corpus, entry):
    load(ink, corpus, entry)
    ink("derive", "p", "--tuned-at", 25, "--factor", 1.3, "--name", "cold", "--from", 0, "--to", 10)
    cold = ink.json("info", "p", "--band", "cold")["bands"][0]
    assert cold["balanced"] and cold["untuned"]
    assert cold["duration_ms"] == pytest.approx(entry["duration_ms"] * 1.69, rel=0.08)
    assert not [f for f in ink.findings("p") if f["id"] == "length-mismatch"]


@each([entry for entry in SETS if entry["mode"] != "bwr"])
def test_the_estimate_ends_on_the_right_side(ink, corpus, entry):
    load(ink, corpus, entry)
    ends = {
        lut["name"]: (lut["percent_from_black"], lut["percent_from_white"])
        for lut in ink.json("estimate", "p")["bands"][0]["luts"]
    }
    if entry["mode"] == "bw":
        assert max(ends["LUT0"] + ends["LUT2"]) < 50 < min(ends["LUT1"] + ends["LUT3"])
    elif entry["mode"] == "diff":
        kk, kw, wk, ww = (ends[name] for name in sorted(ends))
        assert max(kk[0], wk[1]) < 50 < min(kw[0], ww[1])
    elif entry["chip"] == "ssd1680":
        assert ends["LUT0"][0] > ends["LUT1"][0] > ends["LUT2"][0] > ends["LUT3"][0]


def test_thirteen_bands_are_looked_up_at_every_boundary(ink, corpus):
    family = sorted((e for e in SETS if "from_celsius" in e), key=lambda e: e["from_celsius"])
    limits = [entry["from_celsius"] for entry in family] + [40]
    for i, entry in enumerate(family):
        ink(
            "import",
            corpus / entry["file"],
            *(["--into", "p"] if i else ["-o", "p"]),
            "--band",
            f"b{i}",
            "--from",
            limits[i],
            "--to",
            limits[i + 1],
        )
    ink("check", "p", "--strict")
    ink("export", "p", "--format", "c", "-o", "w.h")
    picked = compiled(
        "w.h",
        "".join(
            f'printf("%d %d ", epd_band_for_x16({16 * t - 1}), epd_band_for_celsius({t}));'
            for t in limits
        ),
    )
    # A UC8159 band owns its lower limit, and the outermost serve everything beyond.
    assert list(map(int, picked.split())) == [
        min(max(band, 0), 12) for i in range(14) for band in (i - 1, i)
    ]


def test_one_vendors_two_drivers_differ_in_a_repeat(ink, corpus):
    out = ink(
        "diff",
        corpus / "ssd1680/waveshare-2in9-full.regs",
        corpus / "ssd1680/waveshare-2in9-full-python.regs",
        status=1,
    ).out
    changes = [line.strip() for line in out.splitlines()[1:] if "=>" not in line]
    assert changes == ["all LUTs, group 1: passes (the repeat) 2 -> 3"]
    assert "1940 ms -> 2220 ms" in out and "LUT0 net drive 0 -> -300" in out
    assert "balanced -> NOT balanced" in out


@each([entry for entry in SETS if "measured_ms" in entry])
def test_a_published_time_lies_between_the_lut_and_the_whole_refresh(ink, corpus, entry):
    load(ink, corpus, entry)
    band = ink.json("info", "p")["bands"][0]
    whole = sum(band[f"{part}_ms"] for part in ("duration", "tail", "power_up", "power_down"))
    assert band["duration_ms"] < entry["measured_ms"] < whole == band["busy_ms"]
