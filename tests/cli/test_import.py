"""Import: which tables become which registers. The right bytes come from the samples' index."""
from pathlib import Path

import pytest

from support.importing import (
    INDEX,
    INPUTS,
    LUT,
    SSD,
    UC,
    UC_NAMES,
    WAVE,
    escaped,
    fill,
    indexed,
    items,
    rows,
    trimmed,
)


@pytest.mark.parametrize("entry", INDEX, ids=lambda entry: entry["file"])
def test_the_index(ink, entry):
    refusal = entry.get("refused_naming") or entry.get("or_refused_naming")
    refused = refusal is not None
    arguments = [INPUTS / entry["file"], "--chip", entry["chip"], *entry["args"], "-o", "p"]
    done = ink("import", *arguments, status=2 if refused else 0)
    assert Path("p").exists() != refused
    for words in refusal or []:
        assert words in done.err
    for words in entry.get("warns_naming", []):
        assert any(words in line for line in done.err.splitlines() if "warning" in line)
    if "registers" in entry and not refused:
        # The index leaves out the geometry that this one sends: 296 gates and 16 bytes a row.
        geometry = {0x01: b"\x27\x01\x00", 0x44: b"\x00\x0f"} if "--follow" in entry["args"] else {}
        assert trimmed(ink.registers("p")) == trimmed(indexed(entry["file"]) | geometry)
    if "finding" in entry:
        assert entry["finding"] in [finding["id"] for finding in ink.findings("p")]
    if "no_finding" in entry:
        assert entry["no_finding"] not in [finding["id"] for finding in ink.findings("p")]


# Command lists

LISTED = {0x2C: b"\x30", 0x32: LUT, 0x04: b"\x41\xa8\x32"}


@pytest.mark.parametrize(
    "name, source",
    [
        ("a.h", "char c[] = {0x12, 0, 0xFF, 20, 0x2C, 1, 0x30, 0x32, 153, $LUT,"
         " 4, 3, 0x41, 0xA8, 0x32, 0xFE};"),
        ("a.h", "char c[] = {0xFE, 1, 0x12, 0xFF, 2, 0x2C, 0x30, 154, 0x32, $LUT,"
         " 4, 4, 0x41, 0xA8, 0x32, 0};"),
        ("a.py", r'C = (b"\x12\x00" b"\x2c\x01\x30" b"\x32\x99$\LUT" b"\x04\x03\x41\xa8\x32")'),
        ("a.py", r'C = b"\x12\x80\0\x14\x2c\0\1\x30" + b"\x32\0\x99$\LUT\4\0\3\x41\xa8\x32"'),
        ("a.py", r'C = [(0x12, None), (0x2C, b"0"), (0x32, [$LUT]), (4, (0x41, 0xA8, 0x32))]'),
        ("a.c", "cmd_t c[] = {{0x12, {0}, 0}, {0x2C, {0x30, 0}, 1}, {0x32, {$LUT}, 153},"
         " {4, (uint8_t[]){0x41, 0xA8, 0x32}, 3, 500}};"),
        ("a.rs", "const C: &[(u8, &[u8])] = &[(0x2C, &[0x30]), (0x32, &[$LUT]),"
         " (4, &[0x41, 0xA8, 0x32])];"),
    ],
    ids=lambda text: text[:30],
)  # fmt: skip
def test_command_lists(load, name, source):
    assert load(name, source).registers == LISTED


def test_circuitpythons_delays(load):
    entries = b"\x04\x80\xc8" + b"".join(bytes([c, len(data)]) + data for c, data in UC.items())
    done = load("a.py", f'_START = b"{escaped(entries)}\\x30\\x81\\x09\\x0a"')
    assert trimmed(done.registers) == trimmed({**UC, 0x30: b"\x09"})


def test_pairs_as_long_as_a_whole_waveform_are_still_pairs(load):
    source = "C = [(0x32, [$LUT]), (0x3F, [0x22]), (0x03, [0x17]), (0x2C, [0x30])]"
    assert load("a.py", source).registers == {c: data for c, data in SSD.items() if c != 4}


def test_a_list_leaves_out_burns_and_warns_of_a_second_write(load):
    done = load("a.c", "char c[] = {0x2C, 1, 0x28, 0x30, 0, 0x2C, 1, 0x30, 0x32, 153, $LUT};")
    assert done.registers == {0x2C: b"\x30", 0x32: LUT}
    assert "burn" in done.err and "already written" in done.err


def test_a_list_with_a_wrong_length_is_refused(refusal):
    assert "a.c:1" in refusal("a.c", "char lut[] = {0x2C, 1, 0x30, 0x32, 153, $REST, 0xFE};")
    assert "a.c:1" in refusal("a.c", "char lut[] = {2, 0x2C, 0x30, 154, 0x32, $REST, 0};")


def test_a_list_of_settings_goes_with_a_lut(ink):
    Path("panel.h").write_text(
        "const char gray_init[] = {0x12, 0, 0xFF, 20, 0x04, 3, 0x41, 0xAE, 0x32, "
        "0x2C, 1, 0x28, 0xFE};"
        "const char gray_lut[153] = {0x80, 0x40};"
    )
    assert "--settings NAME would add: gray_init" in ink("import", "panel.h", "-o", "p").err
    ink("import", "panel.h", "--settings", "gray_init", "-o", "p")
    registers = ink.registers("p")
    assert (registers[0x04], registers[0x2C], registers[0x32][:2]) == (
        b"\x41\xae\x32",
        b"\x28",
        b"\x80\x40",
    )
    ink("import", "panel.h", "--settings", "gray_lut", "-o", "p", status=2)


# Choosing and matching


def family(names, form="const uint8_t {name}[] = {{{data}}};\n", luts=UC):
    return "".join(
        form.format(name=name, data=items(data), code=code)
        for name, (code, data) in zip(names, luts.items())
    )


@pytest.mark.parametrize(
    "names",
    [
        "lut_20_vcom0_full lut_21_ww_full lut_22_bw_full lut_23_wb_full lut_24_bb_full",
        "EPD_3IN52_lut_R20_GC EPD_3IN52_lut_R21_GC EPD_3IN52_lut_R22_GC EPD_3IN52_lut_R23_GC"
        " EPD_3IN52_lut_R24_GC",
        "lut_vcom_dc lut_ww lut_bw lut_wb lut_bb",
        "lut_vcom1 lut_ww1 lut_bw1 lut_wb1 lut_bb1",
        "LUTC LUTWW LUTKW LUTWK LUTKK",
        "LUTVCOM_GC LUT_WW_GC lutBW_GC LUT_WB_GC LUT_BB_GC",
        "epd_b_lut_vcom epd_b_lut_ww epd_b_lut_bw epd_b_lut_wb epd_b_lut_bb",
        "lut_20_c lut_21_ww lut_22_r lut_23_w lut_24_b",
        "lutVcom lutWW lutBW lutWB lutBB",
        "LUT_VCOM LUT_WHITE_TO_WHITE LUT_BLACK_TO_WHITE LUT_WHITE_TO_BLACK LUT_BLACK_TO_BLACK",
    ],
)
def test_luts_are_matched_by_name_in_any_order(load, names):
    done = load("a.c", "".join(reversed(family(names.split()).splitlines(keepends=True))))
    assert trimmed(done.registers) == trimmed(UC)
    assert f"23h = {names.split()[3]}" in done.err and "UC8253" in done.err


def test_a_command_beside_the_data_outranks_the_name(load):
    names = ["lut_vcom", "lut_ww", "lut_bw", "lut_bb", "lut_wb"]
    source = family(names, "const epd_init_42 Panel::{name} = {{{code}, {{{data}}}, 42}};\n")
    assert trimmed(load("a.cpp", source).registers) == trimmed(UC)


def test_code_that_contradicts_the_names_is_noticed(load, refusal):
    def driver(order):
        return family(f"lut_{name}" for name in UC_NAMES) + "".join(
            f"void f() {{ SendCommand({code}); for (;;) SendData(lut_{name}[i]); }}\n"
            for code, name in zip(UC, order)
        )

    assert trimmed(load("a.c", driver(UC_NAMES)).registers) == trimmed(UC)
    assert "lut_wb is for 23h" in refusal("a.c", driver(["vcom", "ww", "bw", "bb", "wb"]))


def test_a_set_is_not_imported_without_a_table_whose_name_is_in_doubt(refusal):
    source = family("lut_20_vcom lut_21_ww lut_22_bw lut_23_bb lut_24_bb".split())
    assert "a.c:4: lut_* has no LUTWK" in refusal("a.c", source)


def test_names_that_decide_nothing_need_table(load, refusal):
    source = family("abcde")
    assert "--table" in refusal("a.c", source)
    tables = [word for pair in zip(UC, "abcde") for word in ("--table", "%02X=%s" % pair)]
    assert trimmed(load("a.c", source, "--chip", "uc8253", *tables).registers) == trimmed(UC)
    assert "no table named z" in refusal("a.c", source, "--chip", "uc8253", "--table", "20=z")
    assert "--chip" in refusal("a.c", source, *tables)


def test_one_of_several_sets_is_picked_by_any_member(load, refusal):
    slow = {code: b"\2" + data[1:] for code, data in UC.items()}
    source = family(f"lut_{n}_fast" for n in UC_NAMES)
    source += family((f"lut_{n}_slow" for n in UC_NAMES), luts=slow)
    assert "lut_*_fast" in refusal("a.c", source)
    for choice in "lut_bw_slow", "slow", "lut_*_slow":
        assert trimmed(load("a.c", source, "--array", choice).registers) == trimmed(slow)


def test_sets_in_two_classes_are_told_apart_by_line(load, refusal):
    slow = {code: b"\2" + data[1:] for code, data in UC.items()}
    names = [f"lut_{name}" for name in UC_NAMES]
    source = "".join(f"class A:\n{family(names, ' {name} = [{data}];', s)}\n" for s in (UC, slow))
    assert "lut_*@4" in refusal("a.py", source)
    assert trimmed(load("a.py", source, "--array", "lut_*@4").registers) == trimmed(slow)


@pytest.mark.parametrize(
    "source, choice",
    [
        ("char a[] = {$OTHER};\nchar B::b[] = {$LUT};", "B::b"),
        ("char a[] = {$OTHER};\nvoid f() { char a[] = {$LUT}; }", "a@2"),
        ("char a[][153] = {{$OTHER}, {$LUT}};", "a[1]"),
        ("band_t a[] = {{5, {$OTHER}}, {30, {$LUT}}};", "a[1]"),
        ("band_t a[] = {{-5, 5, {$OTHER}},\n{5, 30, {$LUT}}};", "a@2"),
    ],
)
def test_one_of_several_tables_is_picked_by_array(load, refusal, source, choice):
    assert "--array" in refusal("a.cpp", source)
    assert load("a.cpp", source, "--array", choice).registers == {0x32: LUT}


def test_list_shows_lines_lengths_and_chips(ink):
    source = "char full[] = {$WAVE};\nchar old[70] = {1};\n" + family(f"lut_{n}" for n in UC_NAMES)
    Path("a.c").write_text(fill(source))
    rows = {row.split()[0]: row for row in ink("import", "a.c", "--list").out.splitlines()}
    assert rows["full"].split() == ["full", "1", "159", "ssd1680"]
    assert rows["lut_*"].split() == ["lut_*", "3", "210", "uc8253"]
    assert "SSD1675" in rows["old"]


def test_what_was_assumed_is_said(load):
    said = load("a.c", "char lut[] = {$LUT};").err
    assert all(words in said for words in ("SSD1680", "mode is assumed", "reset value", "VSH1"))


# Lengths


@pytest.mark.parametrize(
    "length, chip", [(30, "SSD1608"), (70, "SSD1675A"), (105, "SSD1677"), (233, "SSD1683")]
)
def test_a_wrong_length_names_the_chip_it_resembles(refusal, length, chip):
    said = refusal("a.c", f"char lut[{length}] = {{1}};", "--chip", "ssd1680")
    assert all(words in said for words in ("a.c:1", str(length), "153 or 159", chip))


@pytest.mark.parametrize(
    "chip, code, group, whole", [("uc8159", 33, 13, 260), ("uc8253", 34, 7, 56)]
)
def test_whole_groups_are_padded(ink, load, refusal, chip, code, group, whole):
    arguments = "--chip", chip, "--table", f"{code:X}=t"
    data = b"\1" * 2 * group
    load("a.c", f"char t[] = {{{items(data)}}};", *arguments)
    assert data.ljust(whole, b"\0") in ink("export", "out.json", "--format", "bin").stdout
    assert f"takes {whole}" in refusal("a.c", f"char t[] = {{{items(data[1:])}}};", *arguments)


def sixes(length, frames):
    """Groups of levels, four frame counts and a repeat, as a UC8151 has them."""
    return {
        code: bytes([levels, count, 3, 0, 0, 1, levels, 9, 9, 0, 0, 2]).ljust(length, b"\0")
        for code, levels, count in zip(UC, (0, 0x18, 0x5A, 0xA5, 0x24), frames)
    }


@pytest.mark.parametrize("length", [12, 36, 42, 44, 60])
@pytest.mark.parametrize("frames", [[20] * 5, [20, 5, 25, 30, 8]])
def test_six_byte_groups_are_noticed(ink, refusal, length, frames):
    source = family((f"lut_{name}" for name in UC_NAMES), luts=sixes(length, frames))
    assert "6-byte groups" in refusal("a.c", source, "--chip", "uc8253")
    assert ("uc8179" if length == 60 else "UC8151") in ink("import", "a.c", "--list").out


def test_force_takes_a_look_alike(load):
    luts = sixes(42, [20] * 5)
    source = family((f"lut_{name}" for name in UC_NAMES), luts=luts)
    assert trimmed(load("a.c", source, "--force").registers) == trimmed(luts)


# Comparing


def test_diff_takes_any_importable_file(ink):
    Path("a.c").write_text(fill("char a[] = {$WAVE};"))
    Path("same.txt").write_text(rows(WAVE))
    # Byte 73 is the repeat of group 2.
    Path("b.py").write_text(f"b = [{items(WAVE[:73] + bytes([WAVE[73] + 1]) + WAVE[74:])}]")
    assert ink("diff", "a.c", "same.txt").out == ""
    assert "group 2" in ink("diff", "a.c", "b.py", status=1).out.lower()


def test_diff_takes_a_sources_options(ink):
    Path("a.c").write_text(fill("char a[] = {T, $REST}, b[] = {$OTHER};"))
    Path("b.txt").write_text(rows(LUT))
    assert ink("diff", "a.c", "b.txt", "-D", "T=0x80", "--array", "a").out == ""
