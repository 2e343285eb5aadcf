"""Bands for other temperatures. The times expected come from the factor alone."""
import json
import shutil
from pathlib import Path

import pytest

from support.cli import SAMPLES

FAMILY = ["derive", "p", "--band", "room", "--factor", 1.4, "--family"]
RANGES = [(0, 10), (10, 20), (20, 30), (30, 40), (40, 50)]


@pytest.fixture(autouse=True)
def room(ink):
    """One band for any temperature, of a panel that works from 0 to 50 °C."""
    ink("new", "--panel", "mdeo0213b1s", "-o", "p")
    ink("band", "p", bands(ink)[0]["name"], "--rename", "room")


def bands(ink):
    return ink.json("info", "p")["bands"]


def ranges(ink):
    return [(band["from_celsius"], band["to_celsius"]) for band in bands(ink)]


def expect_the_factor(ink):
    times = [band["duration_ms"] for band in bands(ink)]
    assert times == pytest.approx([times[2] * 1.4**n for n in (2, 1, 0, -1, -2)], rel=0.04)
    assert ranges(ink) == RANGES
    assert all(band["balanced"] for band in bands(ink))


@pytest.mark.parametrize("order", [(0, 10, 30, 40), (30, 10, 40, 0)])
def test_one_at_a_time_the_source_stays_where_it_was_tuned(ink, order):
    for start in order:
        ink(*FAMILY[:-1], "--name", f"b{start}", "--from", start, "--to", start + 10)
    expect_the_factor(ink)
    assert bands(ink)[2]["tuned_at_celsius"] == 25


def test_a_family_with_its_preview(ink):
    before = Path("p").read_text()
    preview = ink(*FAMILY, "0,10,20,30,40,50", "--dry-run").out.splitlines()[1:]
    assert [line.split()[-1] for line in preview] == ["new", "new", "tuned", "new", "new"]
    assert Path("p").read_text() == before and json.loads(before)["version"] == 1

    ink(*FAMILY, "0,10,20,30,40,50")
    expect_the_factor(ink)
    assert [band["name"] for band in bands(ink)] == [line.split()[0] for line in preview]
    assert [band["untuned"] for band in bands(ink)] == [True, True, False, True, True]


def test_deriving_again_updates_only_the_untuned(ink):
    ink(*FAMILY, "0,10,20,30,40,50")
    ink("band", "p", "room-5C", "--tuned")
    ink("band", "p", "room-15C", "--rename", "cool")
    old = bands(ink)
    ink("edit", "p", "--band", "room", "passes", "LUT0", 1, 4)
    ink(*FAMILY, "0,10,20,30,40,50")
    new = bands(ink)
    assert [band["name"] for band in new] == [band["name"] for band in old]
    assert [a["crc16"] == b["crc16"] for a, b in zip(old, new)] == [True] + [False] * 4
    assert new[1]["duration_ms"] == pytest.approx(new[2]["duration_ms"] * 1.4, rel=0.04)

    ink(*FAMILY, "open, 15, 30, open")
    assert ranges(ink) == [(None, 15), (15, 30), (30, None)]
    assert bands(ink)[0]["crc16"] == old[0]["crc16"]


@pytest.mark.parametrize(
    "limits, reason",
    [
        ("0,50", "3 to 257 limits"),
        ("0,30,20", "20 follows 30"),
        ("0,open,50", "limit 2"),
        ("0,10,20", "tuned at 25 °C, which is outside"),
    ],
)
def test_bad_limits_change_nothing(ink, limits, reason):
    before = Path("p").read_text()
    assert reason in ink(*FAMILY, limits, status=2).err
    assert Path("p").read_text() == before


def test_no_tuned_band_is_crowded_out(ink):
    done = ink(*FAMILY[:-1], "--name", "all", "--from", 0, "--to", 50, status=2)
    assert 'nothing of band "room"' in done.err
    ink("band", "p", "room", "--copy", "twin", "--tuned-at", 22)
    assert "both tuned within 20 to 30 °C" in ink(*FAMILY, "0,20,30", status=2).err


def test_a_project_of_version_2_keeps_all_that_it_holds(ink):
    shutil.copy(SAMPLES / "version-2" / "family.ink.json", "p")
    assert json.loads(ink("project", "p", "-o", "-").out) == json.loads(Path("p").read_text())
    assert [band["tuned_at_celsius"] for band in bands(ink)] == [7.5, 23, 40]
