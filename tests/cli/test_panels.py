"""Panel profiles: those built in, making one, and moving a project to another."""
import json
from pathlib import Path

import pytest

from support.cli import writes

# Chip, width, height and red, from the makers' drivers.
PANELS = {
    "gdey0213b74": ("ssd1680", 122, 250, False),
    "gdey0213z98": ("ssd1680", 122, 250, True),
    "gdey0266t90": ("ssd1680", 152, 296, False),
    "gdey0266z90": ("ssd1680", 152, 296, True),
    "gdey029t94": ("ssd1680", 128, 296, False),
    "gdem029c90": ("ssd1680", 128, 296, True),
    "gdey027t91": ("ssd1680", 176, 264, False),
    "waveshare-2in7b-v2": ("ssd1680", 176, 264, True),
    "waveshare-3in52": ("uc8253", 240, 360, False),
}


def uploaded(ink, project):
    ink("upload", project, "--port", "virtual", "--trace", "t")
    return dict(writes(Path("t").read_text()))


@pytest.mark.parametrize("panel", PANELS)
def test_each_panel_is_driven_at_its_size(ink, panel):
    chip, width, height, red = PANELS[panel]
    ink("new", "--panel", panel, "-o", "p")
    assert (ink.json("info", "p")["bands"][0]["mode"] == "bwr") == red
    sent = uploaded(ink, "p")
    if chip == "ssd1680":
        assert sent[0x01] == (height - 1).to_bytes(2, "little") + b"\0"
        assert sent[0x21] == (b"\0\0" if width == 176 else b"\0\x80")
        assert len(sent[0x24]) == -(-width // 8) * height
    else:
        assert (sent[0x61].hex(), sent[0x06].hex()) == ("f00168", "373d3d")


def test_each_chip_keeps_its_first_panel(ink):
    first = {panel["chip"]: panel["id"] for panel in reversed(ink.json("panels"))}
    released = {"uc8159": "gdew0583z21", "uc8253": "se0352n14", "ssd1680": "mdeo0213b1s"}
    assert first.items() > released.items()
    for chip, panel in first.items():
        ink("new", "--chip", chip, "-o", "p")
        assert ink.json("info", "p")["panel"] == panel


def test_a_new_profile_serves_a_project_and_stays_in_it(ink):
    how = "--chip ssd1680 --size 104x212 --colors bwr --from -10 --to 45,5 --rest 30".split()
    ink("new-panel", *how, "--booster", "8B 9C A4 0F", "--name", 'Shelf 2.13"', "-o", "my.json")
    profile = json.loads(Path("my.json").read_text())
    assert [profile[key] for key in ("id", "red", "min_celsius", "max_celsius")] == [
        "shelf-2-13",
        True,
        -10,
        45.5,
    ]
    ink("new", "--chip", "ssd1680", "-o", "p")
    before = ink.registers("p")
    assert "this panel has red" in ink("project", "p", "--panel", "my.json").err
    Path("my.json").unlink()
    sent = uploaded(ink, "p")
    assert (sent[0x01].hex(), sent[0x0C].hex(), len(sent[0x24])) == ("d30000", "8b9ca40f", 13 * 212)
    assert ink.registers("p") == before

    ink("export", "p", "--format", "c", "-o", "w.h")
    ink("import", "w.h", "-o", "q")
    assert ink.json("info", "q")["panel"] == "ssd1680-104x212-red"


def test_a_profile_like_another_changes_only_what_is_said(ink):
    made = json.loads(ink("new-panel", "--like", "waveshare-7in5b", "--to", 30).out)
    (model,) = (panel for panel in ink.json("panels") if panel["id"] == "waveshare-7in5b")
    assert {key for key in model if made[key] != model[key]} == {"id", "name", "max_celsius"}


@pytest.mark.parametrize(
    "options, said",
    [
        ("--size 296x128", "may be 128x296"),
        ("--size 128", "such as 128x296"),
        ("--size=", "such as 128x296"),
        ("--size 0x0", "cannot drive"),
        ("--size 8x8 --colors red", "bw or bwr"),
        ("--size 8x8 --from 60", "above the highest"),
        ("--size 8x8 --to nan", "must be a number"),
        ("--size 8x8 --booster 17", "4 bytes"),
        ("--size 8x8 --id GDEY029T94", "built-in"),
        ("", "--size"),
    ],
)
def test_a_profile_that_cannot_be_is_refused(ink, options, said):
    assert said in ink("new-panel", "--chip", "ssd1680", *options.split(), "-o", "x", status=2).err
    assert not Path("x").exists()


def test_a_project_stays_with_its_chip_and_hears_of_stale_geometry(ink):
    ink("new", "--chip", "ssd1680", "-o", "p")
    ink("edit", "p", "register", "01=F90000")
    before = Path("p").read_text()
    assert "UC8253" in ink("project", "p", "--panel", "se0352n14", status=2).err
    assert Path("p").read_text() == before
    assert "geometry (01h)" in ink("project", "p", "--panel", "gdey029t94").err
    assert json.loads(Path("p").read_text()) == {**json.loads(before), "panel": "gdey029t94"}
