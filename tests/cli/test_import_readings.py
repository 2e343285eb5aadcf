"""What import makes of a whole driver: its chip, its panel, and the calls that it offers."""
from pathlib import Path

import pytest

from support.following import (
    LOAD,
    LOAD_OTHER,
    SIXES,
    c_driver,
    functions,
    listed,
    sends,
    sends_table,
    size_of,
    table,
    ultrachip_driver,
)
from support.importing import LUT, OTHER, trimmed

SEVENTY = bytes([0x60] * 4 + [0] * 31 + [7, 7, 0, 0, 1]).ljust(70, b"\0")


@pytest.mark.parametrize(
    "sent, comment, common, chip, size, reason",
    [
        ("03 20 01 E0", "", b"", "uc8179", (800, 480), "the panel's size"),
        ("01 90 01 2C", "", b"\0\0", "uc8176", (400, 300), "the panel's size"),
        ("80 01 28", "Controller: UC8151D", b"", "uc8151d", (128, 296), "the file names"),
        ("80 01 28", "An IL0373, not a UC8176", b"", "uc8151", (128, 296), "the file names"),
    ],
)
def test_a_sibling_is_told_by_the_rest_of_its_driver(
    ink, load, sent, comment, common, chip, size, reason
):
    text = ultrachip_driver(sent, comment, common)
    expected = SIXES | {0x00: b"\x3f", 0x82: b"\x12", 0x61: bytes.fromhex(sent)}
    for options in ["--follow", "init,load"], ["--array", "lut_ww"], []:
        done = load("a.c", text, *options)
        assert trimmed(done.registers) == trimmed(expected)
        assert reason in done.err and "warning: the chip" not in done.err
        assert size_of(ink, "out.json") == size
    assert listed(ink, "a.c")["init,load"].startswith(chip + ",")
    assert f"taken to be the {chip.upper()}," in load("a.c", text, "--follow", "load").err


def test_a_size_does_not_choose_between_chips_whose_volts_differ(load):
    text = ultrachip_driver("68 00 D4", "", b"")
    assert "name their chip with --chip" in load("a.c", text, status=2).err
    done = load("a.c", text, "--follow", "init,load", status=2)
    assert "fits both the UC8151 and the UC8151D; say which" in done.err


def test_siblings_that_both_have_the_panel_are_not_guessed_between(ink, refusal):
    doubt = "fits both the UC8151 and the UC8151D; say which with --chip"
    assert doubt in refusal("a.c", ultrachip_driver("80 01 28"), "--follow", "init,load")
    assert listed(ink, "a.c")["init,load"].endswith(doubt)


def test_a_table_keeps_its_chip_where_the_driver_is_for_a_sibling(ink, load):
    text = c_driver("send_data(1);" + sends("01 C7 00 00; 44 00 18"))
    load("a.c", text, "--follow", "start")
    assert ink.json("info", "out.json")["chip"] == "ssd1681"
    assert size_of(ink, "out.json") == (200, 200)
    done = load("a.c", text)
    assert ink.json("info", "out.json")["chip"] == "ssd1680"
    assert "--chip ssd1681" in done.err and done.registers[0x0C] == b"\x01"


@pytest.mark.parametrize(
    "geometry, size",
    [("01 D4 00 00; 44 00 0C; 45 00 00 D4 00", (104, 212)), ("01 FA 01 00; 45 00 00 D3 00", None)],
)
def test_a_slip_in_the_count_of_gates_makes_no_new_panel(ink, load, geometry, size):
    load_lut = sends_table(0x32, "wave", 70)
    text = table("wave", SEVENTY) + f"void init(void) {{ {sends(geometry)} {load_lut} }}"
    done = load("a.c", text, "--follow", "init", "--chip", "ssd1675a")
    assert size_of(ink, "out.json")[1] == 212
    assert ("makes no sense for the SSD1675A" in done.err) == (size is None)


def test_a_table_that_the_code_cuts_up_brings_what_is_sent(load):
    packed = b"\x12" + b"".join(SIXES.values())
    text = table("packed", packed) + table("other", packed[:2] + b"\x08" + packed[3:])
    text += "static void cut(const unsigned char *at) { send_command(0x82); send_data(*at++);"
    text += "for (int n = 0; n < 5; n++, at += 42) {" + sends_table("0x20 + n", "at", 42) + "} }"
    for name in "packed", "other":
        text += f"void init_{name}(void) {{ {sends('61 03 20 01 E0')} cut({name}); }}\n"
    done = load("a.c", text, "--array", "packed")
    assert trimmed(done.registers) == trimmed(SIXES | {0x82: b"\x12", 0x61: b"\x03\x20\x01\xe0"})


GATES = sends("01 27 01 00")

SHAPES = {
    "each LUT follows the set-up of its kind": (
        functions(
            Init=GATES + sends("2C 30"),
            Init_4Gray=GATES + sends("2C 38"),
            Gray_Lut=LOAD,
            Partial_Lut=LOAD_OTHER,
        ),
        ["Init_4Gray,Gray_Lut", "Init,Partial_Lut"],
    ),
    "a set-up stands alone though its size is in a missing header": (
        functions(
            Init="send_command(0x01); send_data(HEIGHT - 1);" + sends("2C 30"),
            Init_Partial="send_command(0x01); send_data(HEIGHT - 1);" + LOAD,
        ),
        ["Init_Partial"],
    ),
    "a helper yields to the caller that adds its settings": (
        functions(Init=GATES, Lut_=LOAD, Show=sends("2C 08") + "Lut(0);"),
        ["Init,Show"],
    ),
    "a mode that builds on another": (
        functions(
            Init=f"if (mode == 0) {{ {GATES}{LOAD} }} else if (mode == 1) {{ {LOAD_OTHER} }}"
        ),
        ["Init(0)", "Init(0),Init(1)"],
    ),
    "drawing is not listed, and the refresh is": (
        functions(
            clear="Init_Part(0); Update_Full(0);",
            Init_Part=GATES + LOAD + sends("22 F8; 20"),
            Update_Full=sends("22 F4; 20"),
            Update_Part=sends("22 CC; 20"),
        ),
        ["Init_Part,Update_Part"],
    ),
    "a test of the chip is no waveform": (
        functions(
            detect="send_command(0x32); for (int i = 0; i < 153; i++) send_data(0xA5);",
            _wakeUp=GATES,
            _wakeUpGray=GATES + LOAD,
        ),
        ["_wakeUpGray"],
    ),
    "a default argument": (
        functions(slow=LOAD, brisk=LOAD_OTHER)
        + "void setup(int speed = 0) { switch (speed) { case 1: slow(0); break; case 2: brisk(0); }"
        + sends("2C 30")
        + "} void init() { setup(); }",
        ["setup(1)", "setup(2)"],
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_the_list_offers_the_calls_as_the_driver_is_used(ink, shape):
    text, expected = SHAPES[shape]
    Path("a.cpp").write_text(table("wave", LUT) + table("other", OTHER) + text)
    assert list(listed(ink, "a.cpp")) == expected


def test_the_refresh_of_the_same_name_tells_the_layout(ink, load):
    lut = bytes([1, 0x45, 0x85, 0, 0, 1, 1]).ljust(42, b"\0") * 5 + bytes(14) + b"\x02\0\0"
    init = sends("01 2B 01 00") + sends_table(0x32, "wave", 227)
    text = table("wave", lut) + functions(Init_Part=init, Update_Part=sends("22 CF; 20"))
    done = load("a.c", text, "--follow", "Init_Part")
    assert 0x22 not in done.registers and "as Init_Part,Update_Part runs" in done.err
    assert ink.json("info", "out.json")["bands"][0]["mode"] != "bwr"


def test_a_count_of_gates_yields_to_a_window_of_the_stated_height(ink, load):
    sized = "#define EPD_WIDTH 122\n#define EPD_HEIGHT 250\n|||send_data(1);"
    load("a.c", c_driver(sized + sends("01 07 01 00; 45 F9 00 00 00")), "--follow", "start")
    assert size_of(ink, "out.json") == (122, 250)


def test_the_height_alone_may_show_a_sibling(ink, load):
    done = load("a.c", c_driver("send_data(1);" + sends("01 C7 00 00")), "--follow", "start")
    assert size_of(ink, "out.json") == (200, 200)
    assert "warning: the chip is taken to be the SSD1681" in done.err


def test_a_table_that_is_not_sent_is_still_for_the_drivers_panel(ink, load):
    text = c_driver(f"{table('spare', OTHER)}|||send_data(1);" + sends("44 00 12; 45 00 00 27 01"))
    done = load("a.c", text, "--array", "spare")
    assert done.registers == {0x32: OTHER} and "no function is seen to send it" in done.err
    assert size_of(ink, "out.json") == (152, 296)


def test_tables_that_are_sent_against_their_names_get_a_warning(load):
    text = "enum { FIRST = 0x22, SECOND = 0x23 };\n" + ultrachip_driver("03 20 01 E0")
    text = text.replace("send_command(34)", "send_command(SECOND + 0)")
    text = text.replace("send_command(35)", "send_command(FIRST + 0)")
    done = load("a.c", text, "--array", "lut_ww")
    assert "warning: the driver sends these tables to other registers" in done.err


def test_a_search_that_stops_at_its_limit_says_so(ink, load):
    filler = functions(**{f"step{n}": sends("12") for n in range(300)})
    text = table("wave", LUT) + table("other", OTHER) + functions(Init=GATES + LOAD) + filler
    text += functions(Last=LOAD_OTHER)
    note = "too long to search all of its functions"
    assert note in load("a.c", text, "--array", "other").err
    assert list(listed(ink, "a.c")) == ["Init"]
    assert note in ink("import", "a.c", "--list").err
    assert load("a.c", text, "--follow", "Last").registers[0x32] == OTHER
