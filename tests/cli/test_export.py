"""Exports, judged by the programs that consume them, and read back."""
import binascii
import csv
import io
import json
import shutil
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pytest
from PIL import Image

from support.cli import EXAMPLES, STRICT, compiled, header_writes, run, with_mode, writes

MODES = {
    "ssd1680": ["bw", "bwr", "gray4", "diff"],
    "uc8159": ["bwr"],
    "uc8253": ["bwr", "gray4", "diff"],
}
SUFFIXES = {
    "c": "h",
    "python": "py",
    "rust": "rs",
    "csv": "csv",
    "regs": "regs",
    "adafruit": "h",
    "bin": "bin",
    "ihex": "hex",
}
FORMULAS = ["=1+1", "+1", "-cold", "@SUM(A1)", "'=quoted", '=HYPERLINK("x";"y")']
NAMES = FORMULAS + [
    "*/ x /*",
    "tail\\",
    '"""; raise SystemExit',
    "a, b",
    "a_b",
    "寒い",
    "\u202eevil",
    "inkbench-band: tables=x",
    "<b>&amp;",
    "100%",
]
NOTES = "coding: rot13\n*/ ??/\n'''\\\ninkbench-band: tables=x name=y mode=bw\r</text>\u2028x = 1"


@pytest.fixture(
    params=[(chip, mode) for chip, modes in MODES.items() for mode in modes], ids="-".join
)
def starter(ink, request):
    """Makes the project p, of one band. Gives its chip and mode."""
    ink("new", "--chip", request.param[0], "--mode", request.param[1], "-o", "p")
    return request.param


@pytest.fixture
def hostile(example, ink):
    """Makes the project p, whose names and notes try to break out of every format."""
    project = json.loads(example.read_text())
    bands = [band for band in project["bands"] if band["mode"] == project["bands"][0]["mode"]]
    project["notes"] = NOTES
    project["bands"] = [
        {
            **bands[i % len(bands)],
            "name": name,
            "notes": NOTES,
            "from_celsius": 2.5 * i - 10,
            "to_celsius": 2.5 * i - 7.5,
        }
        for i, name in enumerate(NAMES)
    ]
    Path("p").write_text(json.dumps(project))


def live(registers):
    """An export may spell out a blank LUT that the project leaves out."""
    return {code: data for code, data in dict(registers).items() if any(data)}


def bands_of(ink, project):
    keys = "name", "mode", "from_celsius", "to_celsius"
    return [
        [band[key] for key in keys] + [live(ink.registers(project, f"--band={band['name']}"))]
        for band in json.loads(Path(project).read_text())["bands"]
    ]


def writes_of(ink, project):
    chip = ink.json("info", project)["chip"]
    return [with_mode(band[-1], chip, band[1]) for band in bands_of(ink, project)]


def comments(text):
    """An export's words, without the marks and line breaks of its comments."""
    return " ".join(word for word in text.split() if word not in ("*", "#", "//"))


def binary(ink, project):
    return ink("export", project, "--format", "bin").stdout


@pytest.mark.parametrize("form", SUFFIXES)
def test_every_data_format_reads_back(ink, starter, form):
    name = f"w.{SUFFIXES[form]}"
    ink("export", "p", "--format", form, "-o", name)
    ink("import", name, "-o", "q")
    assert ink.json("info", "q")["chip"] == starter[0]
    assert binary(ink, "q") == binary(ink, "p")
    if form not in ("bin", "ihex"):
        assert live(ink.registers("q")) == live(ink.registers("p"))


@pytest.mark.parametrize("form", ["c", "python", "rust", "csv"])
def test_bands_come_back_whatever_their_names(ink, hostile, form):
    name = f"w.{SUFFIXES[form]}"
    ink("export", "p", "--format", form, "-o", name)
    ink("import", name, "-o", "q")
    assert bands_of(ink, "q") == bands_of(ink, "p")


@pytest.mark.parametrize("progmem", [[], ["--progmem"]])
def test_the_header_compiles_whatever_the_names(ink, hostile, progmem):
    ink("export", "p", "--format", "c", *progmem, "-o", "w.h")
    for compiler in ("gcc", "-std=c99"), ("g++", "-std=c++11", "-xc++"):
        assert compiled("w.h", 'printf("%d", EPD_BAND_COUNT);', compiler) == str(len(NAMES))
    run("avr-gcc", "-mmcu=atmega2560", "-std=c99", *STRICT, "-c", "main.c")


def test_python_gives_each_bands_writes(ink, hostile):
    ink("export", "p", "--format", "python", "-o", "w.py")
    script = """import w
for band in w.EPD_BANDS:
    print(*(f"{command:02x}: {data.hex()}" for command, data in band), "", sep="\\n")
print("#", w.epd_band_for_x16(-6 * 16))"""
    *bands, lookup = run("python3", "-W", "error", "-c", script).split("\n\n")
    assert [live(writes(band)) for band in bands] == writes_of(ink, "p")
    assert lookup == "# 1\n"


@pytest.mark.skipif(not shutil.which("rustc"), reason="rustc is not installed")
def test_rust_gives_each_bands_writes(ink, hostile):
    ink("export", "p", "--format", "rust", "-o", "w.rs")
    Path("main.rs").write_text(
        """pub mod w;
        fn main() {
            for band in w::EPD_BANDS {
                for (command, data) in band.iter() {
                    let hex: String = data.iter().map(|byte| format!("{:02x}", byte)).collect();
                    println!("{:02x}: {}", command, hex);
                }
                println!();
            }
            println!("# {:?}", w::epd_band_for_x16(-6 * 16));
        }"""
    )
    run("rustc", "-D", "warnings", "-A", "dead_code", "main.rs")
    *bands, lookup = run("./main").split("\n\n")
    assert [live(writes(band)) for band in bands] == writes_of(ink, "p")
    assert lookup == "# Some(1)\n"


def test_the_command_list_compiles_and_walks(ink, starter):
    ink("export", "p", "--format", "adafruit", "-o", "w.h")
    Path("once.h").write_text('#pragma once\n#include "w.h"\n')
    body = 'for (unsigned i = 0; i < sizeof epd_lut_code; i++) printf("%02x", epd_lut_code[i]);'
    code = io.BytesIO(bytes.fromhex(compiled("once.h", body)))
    sent = {}
    while (command := code.read(1)) not in (b"", b"\xfe"):
        length = int.from_bytes(code.read(2 if starter[0] == "uc8159" else 1), "big")
        sent[command[0]] = code.read(length)
    assert live(sent) == live(ink.registers("p"))
    assert (command == b"\xfe") != (starter[0] == "uc8159")


@pytest.mark.parametrize("form", ["c", "python", "rust", "adafruit"])
def test_source_code_says_what_its_waveform_needs(ink, starter, form):
    chip, mode = starter
    text = comments(ink("export", "p", "--format", form).out)
    swaps = mode == "diff" or (chip, mode) == ("uc8253", "gray4")
    assert ("trade" in text) == swaps
    assert "sets no VCOM" in text and "silently" in text
    if (chip, form) == ("ssd1680", "adafruit"):
        assert f"_display_update_val = {'0xCF' if mode == 'diff' else '0xC7'}" in text


def test_an_update_value_for_another_step_is_followed_by_the_refreshs(ink):
    ink("new", "--chip", "ssd1680", "--mode", "diff", "-o", "p")
    ink("edit", "p", "register", "22=C0")
    ink("export", "p", "--format", "c", "-o", "w.h")
    assert header_writes("w.h")[0x22] == b"\xcf"
    ink("import", "w.h", "-o", "q")
    assert ink.registers("q")[0x22] == b"\xc0"


BORDERS = {
    "ssd1680": (0x3C, {"bw": 0x05, "bwr": 0x05, "gray4": 0x04, "diff": 0x80}),
    "uc8253": (0x50, {"bwr": 0x57, "gray4": 0xD7, "diff": 0xD7}),
}


@pytest.mark.parametrize("chip", BORDERS)
def test_borders_suit_the_mode(ink, chip):
    command, borders = BORDERS[chip]
    example = EXAMPLES / f"{chip}.ink.json"
    for band in ink.json("info", example)["bands"]:
        assert ink.registers(example, "--band", band["name"])[command][0] == borders[band["mode"]]
    ink("new", "--chip", chip, "-o", "edited")
    for mode, border in borders.items():
        ink("new", "--chip", chip, "--mode", mode, "-o", "p")
        ink("edit", "edited", "mode", mode)
        assert ink.registers("p")[command] == ink.registers("edited")[command] == bytes([border])
        ink("edit", "p", "register", f"{command:02X}=")
        text = comments(ink("export", "p", "--format", "c").out)
        assert f"{command:02X}h = {border:02X}h suits" in text


LENGTHS = {
    "ssd1680": {0x32: 153},
    "uc8159": {0x20: 220, **dict.fromkeys(range(0x21, 0x29), 260), 0x29: 200},
    "uc8253": {0x20: 56, 0x21: 42, 0x22: 56, 0x23: 56, 0x24: 56},
}


def test_srec_cat_reads_the_intel_hex(ink, starter):
    ink("export", "p", "--format", "ihex", "-o", "w.hex")
    run("srec_cat", "w.hex", "-intel", "-o", "w.bin", "-binary")
    data = Path("w.bin").read_bytes()
    registers = ink.registers("p")
    assert data == b"".join(
        registers.get(code, b"").ljust(length, b"\0")
        for code, length in LENGTHS[starter[0]].items()
    )
    assert f"{binascii.crc_hqx(data, 0xFFFF):04X}" == ink.json("info", "p")["bands"][0]["crc16"]


PROPERTIES = {
    "ssd1680": {"lut": 0x32, "gdv": 0x03, "sdv": 0x04, "vcom": 0x2C, "border-waveform": 0x3C},
    "uc8253": {"pwr": 0x01, "pll": 0x30, "vdcs": 0x82, "tcon": 0x60, "cdi": 0x50}
    | {f"lut{name}": 0x20 + i for i, name in enumerate(["c", "ww", "kw", "wk", "kk"])},
}


def test_dtc_reads_the_devicetree_and_what_is_lost_is_said(ink, starter):
    chip, mode = starter
    if mode in ("bwr", "gray4"):
        assert "cannot carry" in ink("export", "p", "--format", "zephyr", status=2).err
        return
    said = ink("export", "p", "--format", "zephyr", "-o", "w.overlay").err
    Path("board.dts").write_text('/dts-v1/;\n/ { epd: display {}; };\n/include/ "w.overlay"\n')
    run("dtc", "-o", "board.dtb", "board.dts")
    node = "/display/partial" if mode == "diff" else "/display/full"
    carried = {
        PROPERTIES[chip][name]: bytes(
            int(word, 16) for word in run("fdtget", "-tx", *width, "board.dtb", node, name).split()
        )
        for name in run("fdtget", "-p", "board.dtb", node).split()
        for width in [[] if name in "vcom border-waveform pll vdcs tcon cdi".split() else ["-tbx"]]
    }
    registers = ink.registers("p")
    assert carried == {c: data for c, data in registers.items() if c in PROPERTIES[chip].values()}
    assert all(f"{code:02X}h" in said for code in registers.keys() - carried.keys())
    ink("import", "w.overlay", "-o", "q")
    assert ink.registers("q") == carried


def test_csv_text_never_becomes_a_formula(ink, hostile):
    header, *rows = csv.reader(io.StringIO(ink("export", "p", "--format", "csv").out))
    assert {len(row) for row in rows} == {len(header)}
    assert {"'" + name for name in FORMULAS} <= {row[2] for row in rows}
    for cell in {cell for row in rows for cell in row if cell.lstrip()[:1] in tuple("=+-@")}:
        float(cell)


def test_the_review_sheet_holds_every_band_and_finding(ink, example):
    lut = ink.json("info", example)["bands"][0]["luts"][2]["name"]
    ink("edit", example, "--band", "room", "frames", lut, 1, 1, 60, "-o", "p")
    ink("export", "p", "--format", "pdf", "-o", "w.pdf")
    text = " ".join(run("pdftotext", "-layout", "w.pdf", "-").split())
    for band in ink.json("info", "p")["bands"]:
        assert band["name"] in text and band["crc16"] in text
    assert ink.findings("p")
    for finding in ink.findings("p"):
        assert finding["id"] in text


@pytest.mark.parametrize("kind, choice", [("", []), ("plot-", ["--band", "<b>&amp;"])])
def test_drawings_open_and_are_the_same_each_time(ink, hostile, kind, choice):
    for form in "pdf", "svg", "png":
        ink("export", "p", "--format", kind + form, *choice, "-o", f"w.{form}")
        again = ink("export", "p", "--format", kind + form, *choice).stdout
        assert again == Path(f"w.{form}").read_bytes()
    assert ElementTree.parse("w.svg").getroot().tag.endswith("svg")
    run("pdftoppm", "-png", "-singlefile", "-r", 50, "w.pdf", "page")
    for picture in "w.png", "page.png":
        colors = [color for _, color in Image.open(picture).convert("RGB").getcolors(1 << 17)]
        assert any(r > b + 100 for r, _, b in colors) and any(b > r + 100 for r, _, b in colors)


def test_the_sheet_of_one_band_does_not_miss_the_others(ink, example):
    ink("export", example, "--format", "pdf", "--band", "room", "-o", "w.pdf")
    assert "No findings" in run("pdftotext", "w.pdf", "-")


def test_a_format_of_one_band_asks_which(ink, example):
    assert "room" in ink("export", example, "--format", "bin", status=2).err
