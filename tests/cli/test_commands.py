"""The command line's contract: its results, messages and exit statuses."""
import json
import re
import shutil
import signal
import subprocess
from pathlib import Path

import jsonschema
import pytest
from PIL import Image

from support.cli import EXAMPLES, ROOT, SAMPLES, writes

SSD = EXAMPLES / "ssd1680.ink.json"
LUTS = {"uc8159": range(0x20, 0x2A), "uc8253": range(0x20, 0x25), "ssd1680": [0x32]}


def schema(name):
    return json.loads((ROOT / "data" / "schemas" / f"{name}.schema.json").read_text())


def test_every_command_has_help_with_an_example(ink):
    names = re.findall(r"^  (\S+(?: [a-z]+)?) {2,}[A-Z]", ink("--help").out, re.M)
    assert {"new", "import", "info", "check", "export", "crc", "upload"} <= set(names)
    for name in names:
        assert f"\n  inkbench {name}" in ink(*name.split(), "--help").out.partition("Example")[2]


@pytest.mark.parametrize(
    "words, message",
    [
        ([], "Usage"),
        (["frobnicate"], "unknown command"),
        (["info"], "too few arguments"),
        (["info", SSD, "--jsn"], "--jsn"),
        (["info", "nowhere.json"], "cannot read nowhere.json"),
        (["info", SAMPLES / "inputs/faults/swapped-rows.regs"], "not a project"),
        (["new", "--panel", "x", "-o", "p"], "gdew0583z21"),
        (["new", "--panel", "gdew0583z21", "--mode", "diff", "-o", "p"], "it has bwr"),
        (["export", SSD, "--format", "bin"], '"cold", "room"'),
        (["export", SSD, "--format", "c", "--band", "x"], 'no band "x"'),
        (["export", SSD, "--format", "c", "--temp", "2,5"], "--temp takes a number"),
        (["export", SSD, "--format", "c", "--prefix", "a*/b"], "prefix"),
        (["export", SSD, "--format", "c", "-o", SSD], "would be lost"),
        (["export", SSD, "--format", "c", "-o", "no/folder"], "cannot write no/folder"),
        (["upload", SSD], "--port is required"),
        (["upload", SSD, "--port", "virtual", "--vcom", "1.5"], "VCOM cannot be"),
        (["upload", SSD, "--port", "virtual", "--image", SSD], "not a PNG or JPEG"),
    ],
)
def test_bad_usage_is_explained(ink, words, message):
    done = ink(*words, status=2)
    assert message in done.err and not done.out and not Path("p").exists()


def test_a_full_output_is_an_error(ink):
    with open("/dev/full", "w") as full:
        assert (
            subprocess.run(
                [ink.program, "export", SSD, "--format", "c"],
                stdout=full,
                stderr=subprocess.DEVNULL,
            ).returncode
            == 2
        )


def test_crc_prints_the_check_value_first(ink):
    Path("digits").write_text("123456789")
    assert ink("crc", "digits").out.startswith("29B1 ")


def test_examples_are_clean_marked_and_fit_the_schema(ink, example):
    project = json.loads(example.read_text())
    assert ink.json("check", example, "--strict") == {"findings": []}
    assert len(project["bands"]) >= 3 and "not qualified on a panel" in project["notes"]
    jsonschema.validate(project, schema("project"))
    project["bands"][0]["mode"] = "rainbow"
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(project, schema("project"))


def test_every_panel_starts_a_clean_project(ink):
    panels = ink.json("panels")
    first = [p for p in panels if p["chip"] in ("uc8159", "uc8253", "ssd1680")]
    assert len(panels) - len(first) == 22
    assert sorted({(p["width"], p["height"]) for p in first}) == [
        (122, 250),
        (128, 296),
        (152, 296),
        (176, 264),
        (240, 360),
        (600, 448),
        (640, 384),
    ]
    for panel in panels:
        jsonschema.validate({"format": "inkbench-panel", "version": 1, **panel}, schema("panel"))
        ink("new", "--panel", panel["id"], "-o", "p")
        ink("check", "p", "--strict")
        ink("upload", "p", "--port", "virtual")


def test_a_users_own_panel_travels_in_the_project(ink):
    Path("mine.json").write_text(
        json.dumps(
            {
                "format": "inkbench-panel",
                "version": 1,
                "id": "mine",
                "chip": "ssd1680",
                "width": 128,
                "height": 296,
                "min_celsius": 0,
                "max_celsius": 50,
            }
        )
    )
    ink("new", "--panel", "mine.json", "-o", "p")
    Path("mine.json").unlink()
    ink("project", "p", "--rate", "7=62.5", "--memory", "version=01020304")
    ink("estimate", "p", "--fit-darken", "1:90,2:70,4:35,8:8")
    ink("derive", "p", "--factor", 1.5, "--name", "cold", "--to", 10)
    jsonschema.validate(json.loads(Path("p").read_text()), schema("project"))
    ink("upload", "p", "--port", "virtual", "--trace", "t")
    assert "\n01: 27 01 00\n" in Path("t").read_text()


def test_a_newer_project_is_refused_and_left_alone(ink):
    text = SSD.read_text().replace('"version": 1', '"version": 99')
    Path("p").write_text(text)
    done = ink("import", SAMPLES / "inputs/forms/raw.bin", "--into", "p", "--band", "x", status=2)
    assert "p:3: version" in done.err and Path("p").read_text() == text


def test_check_exits_by_severity(ink):
    ink("import", SAMPLES / "inputs/faults/hold-row-drifts.regs", "-o", "warned")
    ink("import", SAMPLES / "inputs/faults/lut-source-is-otp.regs", "-o", "broken")
    assert "[dc-balance]" in ink("check", "warned").out
    ink("check", "warned", "--strict", status=1)
    ink("check", "broken", status=1)
    assert "--force" in ink("upload", "broken", "--port", "virtual", "--trace", "t", status=4).err
    assert not Path("t").exists()
    assert "far from the predicted" in ink("upload", "broken", "--port", "virtual", "--force").err


def test_info_is_a_readable_table(ink):
    ink("import", SAMPLES / "inputs/faults/hold-row-drifts.regs", "-o", "p")
    out = ink("info", "p", "--groups").out
    # 12 + 12 + 18 + 2 frames at 50 Hz; LUTKK has 18 more at +15 V than at -15 V.
    assert re.search(r"LUTKK +black stays +44 +880 ms +\+270\.0\n", out)
    assert "group 1: VSL 12, VSH 12, VSH 18, GND 2" in out


def test_a_trace_holds_the_luts_and_never_a_planted_burn(ink, example):
    chip = example.name.split(".")[0]
    burns = {"ssd1680": [0x08, 0x2A, 0x30, 0x36, 0x39]}.get(chip, [0xA0, 0xA1])
    listing = ink("export", example, "--format", "regs", "--band", "room").out
    Path("x.regs").write_text(listing + "".join(f"{c:02X}: 09\n{c:02X}:\n" for c in burns))
    assert "was left out" in ink("import", "x.regs", "--chip", chip, "-o", "p").err
    report = ink.json("upload", "p", "--port", "virtual", "--trace", "t")
    sent = writes(Path("t").read_text())
    given = [w for w in writes(listing) if w[0] in LUTS[chip]]
    assert [w for w in sent if w[0] in LUTS[chip] and any(w[1])] == given
    assert not {command for command, _ in sent} & set(burns)
    assert report["measured_ms"] == pytest.approx(report["predicted_ms"], abs=10)
    ink("send", "x.regs", "--chip", chip, "--port", "virtual", status=4)
    ink("send", "t", "--chip", chip, "--port", "virtual")


def test_the_panels_temperature_picks_the_band(ink):
    ink("identify", SSD, "--port", "virtual:panel")
    panel = json.loads(Path("panel").read_text())
    for celsius, band in (10, "cold"), (10.0625, "room"), (31, "warm"):
        Path("panel").write_text(json.dumps({**panel, "celsius": celsius}))
        assert ink("temperature", SSD, "--port", "virtual:panel").out == f"{celsius} °C\n"
        assert ink.json("upload", SSD, "--port", "virtual:panel")["band"] == band
    assert (
        "does not behave"
        in ink("identify", "--chip", "uc8253", "--port", "virtual:panel", status=3).err
    )


def planes(ink, *words):
    ink("upload", *words, "--trace", "t")
    return dict(writes(Path("t").read_text()))


def test_an_image_is_fitted_and_the_next_run_knows_what_was_shown(ink):
    picture = Image.new("1", (122, 250), 1)
    picture.paste(0, (3, 7, 60, 99))
    picture.save("exact.png")
    Image.new("RGB", (1000, 1000), "black").save("square.jpg")
    upload = [SSD, "--port", "virtual:panel", "--band", "partial warm", "--image"]

    first = planes(ink, *upload, "exact.png")
    assert (
        Image.frombytes("1", (128, 250), first[0x24]).crop((0, 0, 122, 250)).tobytes()
        == picture.tobytes()
    )
    assert set(first[0x26]) == {0xFF}
    second = planes(ink, *upload, "square.jpg")
    assert second[0x26] == first[0x24]
    assert second[0x24] == b"\xff" * 16 * 64 + b"\0" * 16 * 122 + b"\xff" * 16 * 64
    assert set(planes(ink, *upload, "exact.png", "--from-white")[0x26]) == {0xFF}


def test_red_and_grey_are_mapped_to_the_panels_colours(ink):
    picture = Image.new("RGB", (240, 360), (128, 128, 128))
    picture.paste((255, 0, 0), (0, 0, 240, 180))
    picture.save("i.png")
    sent = planes(ink, EXAMPLES / "uc8253.ink.json", "--port", "virtual", "--image", "i.png")
    assert sent[0x13] == b"\xff" * 5400 + b"\0" * 5400
    assert sum(bin(byte).count("1") for byte in sent[0x10][5400:]) == pytest.approx(21600, rel=0.02)


def test_muting_changes_the_upload_and_not_the_project(ink):
    shutil.copy(SSD, "p")
    groups = ink.json("info", "p", "--band", "room")["bands"][0]["luts"][0]["groups"]
    upload = ["upload", "p", "--port", "virtual", "--band", "room"]
    whole = ink.json(*upload)["measured_ms"]
    assert whole - ink.json(*upload, "--mute", "2")["measured_ms"] == groups[1]["duration_ms"]
    assert whole - ink.json(*upload, "--solo", "1,2")["measured_ms"] == groups[2]["duration_ms"]
    assert Path("p").read_bytes() == SSD.read_bytes()


def test_an_unknown_rate_is_null_until_measured(ink):
    ink("new", "--panel", "mdeo0213b1s", "--mode", "diff", "-o", "p")
    ink("edit", "p", "rate-code", 1, 10)
    assert ink.json("info", "p")["bands"][0]["duration_ms"] is None
    assert "the limit was 120 s" in ink("upload", "p", "--port", "virtual").out
    assert ink("measure-rate", "p", "--port", "virtual").out == "Rate code 10: 62.5 Hz\n"
    assert ink.json("info", "p")["bands"][0]["duration_ms"] == 22 * 16


def test_edits_and_band_changes_reach_the_file(ink):
    shutil.copy(SSD, "p")
    ink("edit", "p", "--all-bands", "set", "vcom=-2")
    assert [b["settings"]["vcom"]["volts"] for b in ink.json("info", "p")["bands"]] == [-2] * 3 + [
        -1.4
    ] * 2
    assert "VCOM -1.4 V -> -2 V" in ink("diff", SSD, "p", status=1).out
    ink("band", "p", "room", "--split", 20, "--rename", "cool")
    ink("band", "p", "cool 2", "--merge")
    assert [
        (b["name"], b["from_celsius"], b["to_celsius"]) for b in ink.json("info", "p")["bands"][:3]
    ] == [("cold", None, 10), ("cool", 10, 20), ("cool 2", 20, None)]
    assert ink("diff", "p", "--band", "cool", "--band", "cool 2").out == ""


def test_ctrl_c_during_a_refresh_leaves_the_panel_safe(ink):
    process = ink.start(
        "upload",
        EXAMPLES / "uc8159.ink.json",
        "--port",
        "virtual",
        "--real-time",
        "--band",
        "cold",
        "--log",
        "--trace",
        "t",
    )
    next(line for line in process.stderr if line.startswith("12:"))
    process.send_signal(signal.SIGINT)
    assert "powered down" in process.communicate()[1] and process.returncode == 130
    assert Path("t").read_text().endswith("# reset\n# panel supply off\n")
