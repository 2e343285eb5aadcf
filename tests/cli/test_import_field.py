"""Import: the kinds of slip and of spelling that public drivers have, around the wild samples."""
import io
import json
import zipfile
from pathlib import Path

import pytest

from support.importing import INPUTS, LUT, SSD, UC, UC_NAMES, WAVE, fill, items, rows, trimmed


def warnings(done):
    return "\n".join(line for line in done.err.splitlines() if "warning" in line)


def short(text):
    return str(text)[:40]


@pytest.mark.parametrize(
    "source",
    [
        'char lut[153] = {\n#include "rows.inc"\n};',
        'char lut[] = {\n#include "rows.inc"\n};',
        "char lut[153] = {\n#include <rows.inc>\n0x22, 0x22};",
        'char lut[] = {$LUT,\n#include "rows.inc"\n};',
        'char lut[2][153] = {{$LUT}, {1,\n#include "rows.inc"\n}};',
        '#define ONE 1\nchar lut[153] = {ONE,\n#embed "rows.inc"\nONE};',
    ],
    ids=short,
)
def test_a_missing_part_of_a_table_is_refused(refusal, source):
    assert "rows.inc" in refusal("a.c", source).splitlines()[-1]


def test_a_missing_header_beside_a_table_does_no_harm(load):
    source = '#include "a.h"\nchar lut[] = {$LUT}\n#include "b.h"\n;\n#include "c.h"\n'
    assert load("a.c", source).registers == {0x32: LUT}


@pytest.mark.parametrize(
    "rails, expected, warns",
    [
        ("4, 0x41, 0xA8, 0x32", "41a832", False),
        ("4, 3, 0x41, 0xA8, 0x32", "41a832", False),
        ("0x41, 0xA8, 0x32", "41a832", False),
        ("4, 0x41, 0xA8", "0441a8", True),
        ("5, 0x41, 0xA8, 0x32", "0541a832", True),
    ],
)
def test_a_command_before_a_setting(load, rails, expected, warns):
    source = f"char lut[] = {{$LUT}}; char rails[] = {{{rails}}};"
    done = load("a.c", source, "--chip", "ssd1680", "--table", "32=lut", "--table", "04=rails")
    assert done.registers[4].hex() == expected
    assert ("rails" in warnings(done)) == warns


def test_a_short_setting_has_its_command_if_all_the_others_do(load):
    source = "char lut[] = {0x20, 1, 2, 3, 4, 5, 1, 1}; char psr[] = {0x00, 0x3F};"
    done = load("a.c", source, "--chip", "uc8253", "--table", "20=lut", "--table", "00=psr")
    assert done.registers[0] == b"\x3f"


@pytest.mark.parametrize(
    "declared, given, warns",
    [(153, 152, True), (153, 146, True), (159, 153, True), (153, 150, False), (153, 81, False)],
)
def test_padding_that_may_hide_a_lost_byte(load, declared, given, warns):
    done = load("a.c", f"char lut[{declared}] = {{{items(WAVE[:given])}}};")
    assert done.registers[0x32] == WAVE[:given].ljust(153, b"\0")
    assert (f"declared with {declared} bytes, but lists {given}" in warnings(done)) == warns


def test_a_short_row_and_a_short_member_of_a_set(load):
    done = load("a.c", "char w[2][153] = {{$LUT}, {$REST}};", "--array", "w[1]")
    assert "lists 152" in warnings(done)
    sizes = [14, 14, 13, 14, 14]
    source = "".join(
        f"char lut_{name}[42] = {{{items(data.ljust(14, bytes(1))[:size])}}};"
        for name, data, size in zip(UC_NAMES, UC.values(), sizes)
    )
    assert warnings(load("a.c", source)).count("is declared with") == 1


def test_a_generous_declaration_is_not_part_of_the_waveform(load, refusal):
    assert load("a.c", "char lut[256] = {$WAVE};").registers == SSD
    assert "SSD1683" in refusal("a.c", "char lut[227] = {$LUT};", "--chip", "ssd1680")


def test_a_voltage_or_two_off_the_table_is_usual(load):
    assert not warnings(load("a.c", "char lut[] = {$LUT, 0x22, 0x17, 0x41, 0, 0x32, 0x36};"))


@pytest.mark.parametrize(
    "name, source",
    [
        ("a.py", "W = [$LUT]\ndef f(n):\n    w = W.copy()\n    w[60] = n\n"),
        ("a.py", "W = [$LUT]\ndef f(n):\n    a = list(W)\n    b = a[:]\n    b[60] += n\n"),
        ("a.c", "const char W[] = {$LUT}; void f() { memcpy(buffer, W, 153); buffer[60] = n; }"),
        ("a.rs", "const W: [u8; 153] = [$LUT]; fn f() { let mut w = W.clone(); w[60] = n; }"),
    ],
    ids=short,
)
def test_a_change_to_a_copy_is_warned_of(load, name, source):
    done = load(name, source, "--array", "W")
    assert done.registers == {0x32: LUT} and "copy of W" in warnings(done)


STEPS = [
    ("a.py", "S = [(0x12,), (0x2C, 0x30), (0x32, $LUT)]"),
    ("a.py", "S = [(0x12, 0), (0x2C, 1, 0x30), (0x32, 153, $LUT)]"),
    ("a.py", "L = [$LUT]\nS = [(0x2C, 0x30), (0x32, L)]"),
    ("a.py", "S = {0x2C: 0x30, 0x32: [$LUT]}"),
    ("a.py", "S = [Step(cmd=0x2C, data=b'0', delay=5), Step(cmd=0x32, data=bytes([$LUT]))]"),
    ("a.py", "S = [{'cmd': 0x2C, 'data': [0x30]}, {'cmd': 0x32, 'data': [$LUT]}]"),
    ("a.c", "char S[][154] = {{0x2C, 0x30}, {0x32, $LUT}};"),
    ("a.c", "step S[] = {{.cmd = 0x2C, .data = {0x30, 0}, .len = 1},"
     " {.cmd = 0x32, .data = {$LUT}, .len = 153, .delay_ms = 300}};"),
    ("a.cpp", "const std::vector<Step> S = {Step(0x2C, {0x30}), Step{0x32, {$LUT}}};"),
    ("a.rs", "const S: &[Step] = &[Step { cmd: 0x2C, data: &[0x30] }, Step::Delay(9),"
     " Step::new(0x32, &[$LUT])];"),
    ("a.go", "var S = []Step{{Cmd: 0x2C, Data: []byte{0x30}}, {Cmd: 0x32, Data: []byte{$LUT}}}"),
    ("a.dart", "final S = <Step>[Step(command: 0x12), const Step(0x2C, <int>[0x30]),"
     " Step(bytes: Uint8List.fromList([$LUT]), command: 0x32)];"),
    ("a.java", "class A { static final Step[] S = { new Step(0x2C, new byte[] {0x30}),"
     " new Step((byte) 0x32, new byte[] {-128, $REST}) }; }"),
    ("a.kt", "const val VCOM = 0x30\nval S = listOf(Step(0x2C, byteArrayOf(VCOM)), Wait(10),\n"
     " Step(0x32, byteArrayOf(0x80.toByte(), $REST)))\nfun f() {}"),
    ("a.cs", "var S = new List<Step> { new Step { Command = 0x2C, Data = new byte[] { 0x30 } },"
     " new Step(0x32, new byte[] { $LUT }) };"),
    ("a.ts", "export const S: Step[] = [{ cmd: 0x2c, data: [0x30], name: 'vcom' },"
     " { cmd: 0x32, data: new Uint8Array([$LUT]) }]\nconst x = 1"),
    ("a.swift", "let S: [Step] = [Step(command: 0x2C, data: [1 << 5 + 16]),"
     " Step(command: 0x32, data: Data([$LUT]))]"),
]  # fmt: skip


@pytest.mark.parametrize("name, source", STEPS, ids=short)
def test_a_command_beside_its_bytes(load, name, source):
    assert load(name, source, "--array", "S").registers == {0x2C: b"\x30", 0x32: LUT}


@pytest.mark.parametrize(
    "name, source, cause",
    [
        ("a.dart", "var S = [Step(command: 0x2C, bytes: vcom()), Step(0x32, [$LUT])];", "vcom()"),
        ("a.dart", "var S = [Step(0x2C, 0x30), Step(0x32, [$LUT])];", "Step()"),
        ("a.dart", "var S = [Level(3), $REST];", "Level()"),
        ("a.java", "byte[] S = {0200, $REST};", "0200"),
        ("a.js", "let up = 128\nif (cold) { up = 64 }\nconst S = [up, $REST]", "up"),
    ],
    ids=short,
)
def test_a_step_that_is_not_known_is_refused(refusal, name, source, cause):
    assert cause in refusal(name, source, "--array", "S")


def test_one_guard_opens_and_two_are_a_choice(load, refusal):
    for guard in "#ifdef PAPER", "#if defined(PAPER) && !defined(OLED)", "#if PAPER":
        done = load("a.c", f"#ifdef DEBUG\n#endif\n{guard}\nchar lut[] = {{$LUT}};\n#endif\n")
        assert done.registers == {0x32: LUT} and "only where PAPER is defined" in done.err
    two = "#ifdef A\nchar lut[] = {$LUT};\n#elif defined B\nchar lut[] = {$OTHER};\n#endif\n"
    assert "choose one with -D: A, B" in refusal("a.c", two)
    assert "PANEL" in refusal("a.c", "#if PANEL == 1\nchar lut[] = {$LUT};\n#endif\n")


def test_bare_numbers_are_read_in_the_base_that_they_show(load, refusal):
    for form in "{:x}", "{:X}", "{:d}":
        for between in ",", " ", ";":
            assert load("a.txt", rows(LUT, form, between)).registers == {0x32: LUT}
    unclear = (INPUTS / "wild" / "hex-that-looks-decimal.txt").read_text()
    for word, base in ("In hex:", 16), ("# hexadecimal", 16), ("decimal", 10):
        expected = bytes(int(number, base) for number in unclear.split(","))
        assert load("a.txt", f"{word}\n{unclear}").registers == {0x32: expected}
    assert "hex or decimal" in refusal("a.txt", f"[{unclear.strip()}]")
    assert "a.txt:2" in refusal("a.txt", "128, 0\nE, 0")


def test_older_groups_behind_their_commands_are_named(refusal):
    source = "".join(
        f"char lut_{code:x}[43] = {{{code}, {levels}, 12, 12, 18, 2, 1}};"
        for code, levels in enumerate([0, 0x68, 0x68, 0x94, 0x94], 0x20)
    )
    assert "UC8151" in refusal("a.c", source)


def test_a_gap_counts_only_where_the_panel_works(ink):
    ink("import", INPUTS / "wild" / "parked-band.csv", "-o", "p")
    ink("band", "p", "room", "--to", "40")
    assert "band-gap" in [finding["id"] for finding in ink.findings("p")]


def test_range_columns_that_were_renamed_or_removed(load, refusal):
    sheet = (INPUTS / "wild" / "parked-band.csv").read_text()
    message = refusal("a.csv", sheet.replace("to_celsius", "Tmax"))
    assert "to_celsius" in message and "Tmax" in message
    lines = [line.split(",") for line in sheet.splitlines() if ",fast," not in line]
    done = load("a.csv", "\n".join(",".join(cells[:4] + cells[6:]) for cells in lines))
    assert "no band has a lower limit" in warnings(done)


@pytest.mark.parametrize(
    "name, member, advice",
    [
        ("a.xlsx", "[Content_Types].xml", "as CSV"),
        ("a.csv", "xl/workbook.xml", "as CSV"),
        ("a.sr", "version", "Value Change Dump"),
        ("a.zip", "driver.c", "unpack"),
    ],
)
def test_files_of_other_programs_get_advice(refusal, name, member, advice):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as opened:
        opened.writestr(member, "2")
    assert advice in refusal(name, archive.getvalue())


@pytest.mark.parametrize(
    "encoding, names",
    [
        ("cp1251", ["Холод", "полное обновление", "зима"]),
        ("koi8-r", ["Холод", "полное обновление"]),
        ("cp866", ["Холод", "полное обновление"]),
        ("euc-kr", ["저온", "전체 화면 갱신", "상온용"]),
        ("gbk", ["低温", "全屏刷新", "常温波形"]),
        ("big5", ["低溫全螢幕更新"]),
        ("shift_jis", ["低温", "ぜんめん更新"]),
        ("cp1252", ["Größe", "été", "20 °C"]),
    ],
)
def test_code_pages_are_told_apart(ink, encoding, names):
    sheet = (INPUTS / "wild" / "parked-band.csv").read_text()
    for name in names:
        Path("a.csv").write_bytes(sheet.replace("room", name).encode(encoding))
        assert "not Unicode" in ink("import", "a.csv", "-o", "p").err
        assert ink.json("info", "p")["bands"][0]["name"] == name


def test_a_close_second_code_page_is_named(load):
    done = load("a.c", fill("// 저온\nchar lut[] = {$LUT};").encode("euc-kr"))
    assert trimmed(done.registers) == trimmed({0x32: LUT})
    assert "EUC-KR, but could also be GBK" in warnings(done)


@pytest.mark.parametrize(
    "geometry, size",
    [
        ("", (122, 250)),
        ("01: 27 01 00\n44: 00 0F", (128, 296)),
        ("01: 27 01 00\n44: 00 0F\n45: F9 00 00 00", (122, 250)),
        ("44: 00 15\n45: 00 00 07 01\n44: 02 03", (176, 264)),
        ("01: 63 00 00\n44: 00 09\n45: 00 00 0F 00", (80, 100)),
    ],
)
def test_the_panel_is_of_the_size_that_is_sent(ink, load, geometry, size):
    load("a.regs", f"{geometry}\n32: {LUT.hex(' ')}\n")
    panel = json.loads(Path("out.json").read_text())["panel"]
    panel = next((known for known in ink.json("panels") if known["id"] == panel), panel)
    assert (panel["width"], panel["height"]) == size


def test_a_listing_that_repeats_a_command_as_a_voltage_is_not_burned(ink, load):
    assert "the command again" in load("a.regs", f"32: {LUT.hex(' ')}\n04: 04 41 A8 32\n").err
    burn = ["otp", "burn", "out.json", "--port", "virtual", "--yes"]
    assert "take for a voltage" in ink(*burn, status=4).err


@pytest.mark.parametrize("size, said", [("154", "but lists 153"), ("", "kept as data")])
def test_a_leading_command_does_not_hide_a_lost_byte(load, size, said):
    numbers = ", ".join(map(hex, [0x32, *LUT[:60], *LUT[61:]]))
    assert said in load("a.c", f"const char lut[{size}] = {{{numbers}}};").err


@pytest.mark.parametrize("form", ["{%s}", "These are not decimal\n%s"])
def test_numbers_of_either_base_are_refused_in_braces_or_under_a_denial(load, form):
    numbers = ",".join(["80", "0", "40"] * 51)
    assert "hex or decimal" in load("a.txt", form % numbers, status=2).err


def test_a_csv_from_a_panel_of_ones_own_says_that_it_has_lost_it(ink):
    ink("new-panel", "--chip", "ssd1680", "--size", "104x212", "-o", "own.json")
    ink("new", "--panel", "own.json", "-o", "p")
    ink("export", "p", "--format", "csv", "-o", "p.csv")
    assert "names no panel" in ink("import", "p.csv", "-o", "q").err
    assert "names no panel" not in ink("import", "p.csv", "--panel", "own.json", "-o", "q").err


def test_a_wider_panel_is_warned_of_the_narrow_ones_sources(ink, load):
    load("a.regs", f"32: {LUT.hex(' ')}\n21: 00 80\n")
    assert "holds 21h" in ink("project", "out.json", "--panel", "gdey027t91").err
