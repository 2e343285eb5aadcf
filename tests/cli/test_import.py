"""Import. The right bytes come from the samples' index, or from the language's own compiler."""
import csv
import io
import json
import os
import resource
import shutil
from pathlib import Path

import pytest

from support.cli import SAMPLES, run

INPUTS = SAMPLES / "inputs"
INDEX = json.loads((INPUTS / "index.json").read_text())


def indexed(file):
    entry = next(entry for entry in INDEX if entry["file"] == file)
    return {int(code, 16): bytes.fromhex(data) for code, data in entry["registers"].items()}


SSD = indexed("forms/plain.c")
LUT = SSD[0x32]
WAVE = LUT + b"".join(SSD[code] for code in (0x3F, 0x03, 0x04, 0x2C))
OTHER = b"\x40" + LUT[1:]
UC = indexed("forms/two-dimensions.h")
UC_NAMES = ["vcom", "ww", "bw", "wb", "bb"]


def items(data):
    return ", ".join(f"0x{byte:02X}" for byte in data)


def escaped(data):
    return "".join(f"\\x{byte:02x}" for byte in data)


def fill(text):
    """$LUT is the 153 bytes, $REST all but the first (80h), and $WAVE the 159."""
    for name, data in ("LUT", LUT), ("REST", LUT[1:]), ("WAVE", WAVE), ("OTHER", OTHER):
        text = text.replace(f"${name}", items(data)).replace(f"$\\{name}", escaped(data))
    return text


def trimmed(registers):
    """A LUT may be padded with zeros."""
    return {code: data.rstrip(b"\0") for code, data in registers.items()}


@pytest.fixture
def load(ink):
    """Writes a file and imports it. Gives the run, with .registers unless it was refused."""

    def load(name, content, *args, status=0, **options):
        Path(name).write_bytes(fill(content).encode() if isinstance(content, str) else content)
        done = ink("import", name, *args, "-o", "out.json", status=status, **options)
        if status == 0:
            done.registers = ink.registers("out.json")
        return done

    return load


@pytest.fixture
def refusal(load):
    return lambda *args, **options: load(*args, status=2, **options).err


@pytest.mark.parametrize("entry", INDEX, ids=lambda entry: entry["file"])
def test_the_index(ink, entry):
    refused = "refused_naming" in entry
    arguments = [INPUTS / entry["file"], "--chip", entry["chip"], *entry["args"], "-o", "p"]
    done = ink("import", *arguments, status=2 if refused else 0)
    assert Path("p").exists() != refused
    for words in entry.get("refused_naming", []):
        assert words in done.err
    for words in entry.get("warns_naming", []):
        assert any(words in line for line in done.err.splitlines() if "warning" in line)
    if "registers" in entry:
        assert trimmed(ink.registers("p")) == trimmed(indexed(entry["file"]))
    if "finding" in entry:
        assert entry["finding"] in [finding["id"] for finding in ink.findings("p")]


# Languages


def first_bytes(expressions):
    return ", ".join(expressions) + ", " + items(LUT[len(expressions) - 153 :])  # noqa: E203


C_PRELUDE = """
#include <stdint.h>
#define A 3
#define TWICE(x) ((x) * 2)
#define SLOPPY(x) x * 2
#define JOIN(a, b) a ## b
#define LAST(a, ...) __VA_ARGS__
#define LEVELS(a, b, c, d) ((a) << 6 | (b) << 4 | \\
                            (c) << 2 | (d)) /* four phases */
#define ALIAS TWICE
enum { ZERO, ONE, TEN = 10, ELEVEN };
typedef enum level { LOW = 1 << 1, HIGH = LOW | 4 } level_t;
static const uint8_t small[] = {1, 2, 3};
#undef A
#define A 5
"""
C_EXPRESSIONS = """0X1f; 017; 0b101; 12u; 7UL; 'a'; '\\n'; '\\x7f'; '\\0'; (uint8_t)0x1FF;
    (unsigned char)~1; (uint8_t)-2; 1 + 2 * 3; 1 << 2 + 1; 6 & 3 | 8 ^ 1; 7 / 2; 7 % 4; 9 - 3 - 2;
    A; TWICE(A + 1); SLOPPY(A + 1); JOIN(0x, 2A); LAST(1, 2); LEVELS(1, 2, 0, 3); ALIAS(4);
    TWICE(TWICE(A)); ELEVEN; HIGH; sizeof(small); A > 4 ? 8 : 9; !A; A == 5; ~0xF0 & 0xFF;
    300 >> 8; (int)(2) + 1""".split(
    ";"
)


@pytest.mark.parametrize(
    "name, compiler, prelude, expressions",
    [
        ("w.c", "gcc", C_PRELUDE, C_EXPRESSIONS),
        (
            "w.cpp",
            "g++",
            C_PRELUDE
            + """
            namespace ns { constexpr auto kT = 4 + ONE; }
            enum class Level : uint8_t { Off, On = 0x40 };
            struct Panel { static constexpr int kRepeat = 2, kMore = kRepeat + 1; };
            """,
            C_EXPRESSIONS
            + ["0b1000'0001", "ns::kT", "static_cast<uint8_t>(Level::On)", "uint8_t(0x101)"]
            + ["Panel::kMore", "uint8_t{7}", "true"],
        ),
    ],
)
def test_c_expressions_as_the_compiler_reads_them(load, name, compiler, prelude, expressions):
    source = f"""{prelude}
        static const uint8_t wave[] = {{{first_bytes(expressions)}}};
        #include <stdio.h>
        int main(void) {{ for (int i = 0; i < 153; i++) printf("%02x", wave[i]); }}"""
    registers = load(name, source).registers
    run(compiler, name, "-o", "main")
    assert registers == {0x32: bytes.fromhex(run("./main"))}


def test_python_expressions_as_python_reads_them(load):
    expressions = """0o17; 0B1_01; 1_0; T; T // 2; 1 << 2 + 1; 6 & 3 | 8 ^ 1; ~T & 0xFF; Panel.U;
        len(SMALL); SMALL[1]; int(3); True; 7 % 4""".split(
        ";"
    )
    source = f"""
'''wave = [1, 2]'''
T: int = 5
SMALL = b"\\1\\2" + bytes(2) + bytes([3] * 2)
class Panel:
    U = T + 1
dict(T=9)
wave = bytearray([{first_bytes(expressions)}])[:140]
wave += bytes.fromhex("01 02") + 2 * b"ab"
wave += bytes((*SMALL, 7))
print(wave.hex())
"""
    assert load("w.py", source).registers == {0x32: bytes.fromhex(run("python3", "w.py"))}


@pytest.mark.skipif(not shutil.which("rustc"), reason="rustc is not installed")
def test_rust_expressions_as_rustc_reads_them(load):
    expressions = """010; 0o17; 0b1000_0001; 0x1F_u8; b'a'; !0x0F; T; 0x1FFu16 as u8; 1 << 2 + 1;
        6 & 3 | 8 ^ 1; Level::On as u8; inner::U; LATER""".split(
        ";"
    )
    source = f"""
        /* a /* nested */ comment */
        const T: u8 = 5;
        enum Level {{ Off, On }}
        mod inner {{ pub(crate) const U: u8 = 2 * 3; }}
        #[rustfmt::skip]
        pub static WAVE: &'static [u8] = &[{first_bytes(expressions)}];
        const LATER: u8 = T + 1;
        fn main() {{ for byte in WAVE {{ print!("{{:02x}}", byte); }} }}"""
    registers = load("w.rs", source).registers
    run("rustc", "w.rs", "-o", "main")
    assert registers == {0x32: bytes.fromhex(run("./main"))}


LUT_FORMS = [
    ("a.ino", "const unsigned char Epd::lut[] PROGMEM =\n{ // 1, 2\n$LUT, /* 3, */ };"),
    ("a.c", 'static const UBYTE __attribute__((section(".x"))) lut[153] MY_FLASH = {$LUT};'),
    ("a.c", "#define B 0\nconst uint8_t lut[] = {B10000000, $REST};"),
    ("a.c", "uint8_t lut[] = {[0] = _BV(7), $REST};"),
    ("a.c", 'const char lut[] = "$\\LUT";'),
    ("a.c", "const uint8_t lut[] = {0x32, $LUT};"),
    ("a.c", "void f(void) { send(0x32, (const uint8_t[]){$LUT}, 153); }"),
    ("a.c", "const struct panel p = {.width = 122, .lut = {$LUT}};"),
    ("a.c", 'const struct panel p = {"name", 122, 296, {$LUT}, UNKNOWN};'),
    ("a.c", "@ $ ` int f( { ;\nconst uint8_t lut[] = {$LUT};\n'"),
    ("a.c", "// a comment that goes on \\\nuint8_t old[] = {$OTHER};\nuint8_t lut[] = {$LUT};"),
    ("a.c", "void f() { x = g(a[1], (b), -c[d(2)]); }\nuint8_t lut[] = {$LUT};"),
    ("a.h", "#define LUT ((uint8_t[]){ \\\n$LUT})"),
    ("a.h", "#ifdef __cplusplus\nconstexpr uint8_t lut[]{$LUT};\n#endif"),
    ("a.inc", "$LUT"),
    ("a.cpp", "constexpr auto n = 153;\nconstexpr std::array<uint8_t, n> lut{{$LUT}};"),
    ("a.cpp", "const std::vector<std::byte> lut = {std::byte{0x80}, $REST};"),
    ("a.cpp", "using Lut = std::array<uint8_t, 153>;\nconstexpr Lut kFull{$LUT};"),
    ("a.cpp", "const epd_lut Panel::grays = {0x32, {$LUT}, 153};"),
    ("a.cpp", "void Panel::load() { this->send(0x32, {$LUT}); }"),
    ("a.cpp", "Lut Panel::lut() { return {$LUT}; }"),
    ("a.cpp", "void Panel::load() { auto result = send(0x32, {$LUT}); }"),
    ("a.cpp", "struct A { static const int T = 1; };\n"
     "struct B { static const int T = 128; uint8_t lut[153] = {T, $REST}; };"),
    ("a.py", "class EPD:\n    def __init__(self):\n        self.lut = [\n$LUT]\n"),
    ("a.py", "from micropython import const\n_T = const(0x80)\nLUT = (_T, $REST)"),
    ("a.py", "LUT = const(b'$\\LUT')"),
    ("a.py", "FULL = [$LUT]\nclass EPD:\n  def f(self):\n    self.lut = bytes(FULL)"),
    ("a.py", "LUT = array.array('B', [$LUT])"),
    ("a.py", "LUTS = {'full': [$LUT], 'width': 122}"),
    ("a.py", "def lut():\n    return ($LUT)"),
    ("a.py", "self.lut = None\nself.send(0x32, bytes([$LUT]))"),
    ("a.py", "class A:\n  T = 1\nclass B:\n  T = 128\n  def f(self):\n    lut = [self.T, $REST]"),
    ("a.rs", "type Lut = [u8; 153];\nstatic LUT: Lut = [$LUT];"),
    ("a.rs", 'const LUT: [u8; 153] = *b"$\\LUT";'),
    ("a.rs", "const FULL: Setting = Setting { lut: [$LUT], vcom: 1 };"),
    ("a.rs", "const FULL: Lut = Lut::new([$LUT]);"),
    ("a.rs", "fn f<'a>(d: &'a mut D) { d.cmd_with_data(0x32, &[$LUT])?; }"),
    ("a.rs", "fn f() { let lut = vec![$LUT]; }"),
    ("a.go", "var lut = [153]uint8{\n$LUT,\n}"),
    ("a.go", "var Panel = Opts{\nWidth: 122,\nFull: LUT{\n$LUT,\n},\n}"),
    ("a.go", "func (d *Dev) load() {\n\tlut := []byte{$LUT}\n}"),
    ("a.go", "func (d *Dev) load() {\n\tif err := d.send(0x32, []byte{$LUT}); err != nil {\n}\n}"),
    ("a.go", "const (\n\ta byte = iota << 6\n\tb\n\tc\n)\nvar lut = [...]byte{c, $REST}"),
    # In Go, a shift binds tighter than a sum.
    ("a.go", "var lut = []byte{1<<6 + 64, $REST}"),
    ("a.dts", "/ { epd: ssd@0 { #size-cells = <0>; full { lut = [" + LUT.hex() + "]; }; }; };"),
    ("a.dtsi", "&epd { full { lut = /bits/ 8 <" + " ".join(map(hex, LUT)) + ">; }; };"),
]  # fmt: skip


@pytest.mark.parametrize("name, source", LUT_FORMS, ids=lambda text: text[:40])
def test_ways_of_writing_a_table(load, name, source):
    done = load(name, source)
    assert done.registers == {0x32: LUT}
    assert "passed over" not in done.err


@pytest.mark.parametrize(
    "source",
    [
        "const uint8_t lut[] = {$WAVE};",
        "lut = [$WAVE]",
        "const LUT: [u8; 159] = [$WAVE];",
        "var lut = []byte{$WAVE}",
        "{$WAVE};",
        "[$WAVE]",
    ],
)
def test_a_paste_is_known_by_how_it_reads(ink, source):
    ink("import", "-", "-o", "p", stdin=fill(source).encode())
    assert ink.registers("p") == SSD


DOUBTFUL = [
    ("a.c", "uint8_t lut[] = {\nf(1), $REST};", "a.c:2: f()"),
    ("a.c", "uint8_t lut[] = {\n-1, $REST};", "a.c:2: -1"),
    ("a.c", "uint8_t lut[] = {\n1.5, $REST};", "a.c:2:"),
    ("a.c", "uint8_t lut[] = {\n08, $REST};", "a.c:2:"),
    ("a.c", "uint8_t lut[] = {\n1 / 0, $REST};", "a.c:2:"),
    ("a.c", "uint8_t lut[] = {\n0x80,, $REST};", "a.c:2: a value is missing"),
    ("a.c", 'uint8_t lut[] = {\n"x", $REST};', "a.c:2: there is text"),
    ("a.c", "uint8_t lut[153] =\n{$WAVE};", "declared size is 153"),
    ("a.c", "uint8_t lut[] =\n{$LUT", "never closed"),
    ("a.c", "#define T(a, b) a\nuint8_t lut[] = {T(1), $REST};", "a.c:2: T"),
    ("a.c", "#define T T\nuint8_t lut[] = {T, $REST};", "a.c:2: T"),
    ("a.c", '#include "gone.h"\nuint8_t lut[] = {T, $REST};', "gone.h"),
    ("a.c", "const int T = 1; void f() { const int T = 2; }\nuint8_t lut[] = {T, $REST};", ":2: T"),
    ("a.cpp", "enum class A {T}; enum class B {U, T};\nuint8_t lut[] = {A::T, $REST};", ":2: T"),
    ("a.py", "if fast:\n  T = 1\nelse:\n  T = 2\nlut = [T, $REST]", "a.py:5: T"),
    ("a.py", "T = 1\ndef f():\n  T = 2\nlut = [T, $REST]", "a.py:4: T"),
    ("a.py", "S, T = 1, 2\nlut = [T, $REST]", "a.py:2: T"),
    ("a.py", "T = 1\nT += 1\nlut = [T, $REST]", "a.py:3: T"),
    ("a.py", "lut = [$LUT][::-1]", "a.py"),
    ("a.py", "lut = [$LUT] if fast else None", "a.py:1:"),
    ("a.rs", "#[cfg(a)] const T: u8 = 1;\n#[cfg(b)] const T: u8 = 2;\n"
     "const LUT: [u8; 153] = [T, $REST];", "a.rs:3: T"),
    ("a.go", "func f() {\nt := 1\nif fast {\nt = 2\n}\nlut := []byte{t, $REST}\n}", "a.go:6: t"),
    ("a.go", "const s, t = 1, 2\nvar lut = []byte{t, $REST}", "a.go:2: t"),
    ("a.overlay", "&epd { full {\nlut = [8 " + LUT[1:].hex(" ") + "]; }; };", "a.overlay:2:"),
]  # fmt: skip


@pytest.mark.parametrize("name, source, words", DOUBTFUL, ids=lambda text: text[:40])
def test_what_is_in_doubt_is_refused(refusal, name, source, words):
    assert words in refusal(name, source)


@pytest.mark.parametrize(
    "name, source, words",
    [
        ("a.c", "uint8_t lut[] = {$LUT};\nvoid f() { lut[60] = 3; }", "a.c:2: code changes lut"),
        ("a.py", "lut = [$LUT]\nlut[60] += 1", "a.py:2: code changes lut"),
        ("a.py", "lut = invert([$LUT])", "invert()"),
        ("a.c", "struct wave w = {{$LUT}, 0x30, 0x17, 1, 2, 3, 4};", "member of a structure"),
        ("a.c", "uint8_t lut[] = {$LUT};\nuint8_t lut_fast[] = {$REST};", "152 bytes"),
    ],
)
def test_what_may_mislead_gets_a_warning(load, name, source, words):
    done = load(name, source)
    assert done.registers == {0x32: LUT}
    assert any(words in line for line in done.err.splitlines() if "warning" in line)


def test_nothing_is_run(load):
    load("a.py", "open('ran', 'w')\nlut = [$LUT]")
    assert not Path("ran").exists()


# The preprocessor

BRANCHES = """
#ifndef SPEED
#define SPEED 1
#endif
const uint8_t lut[] = {
#if defined(COLD) && !defined WARM
    10,
#elif SPEED * 2 > 4 || defined(WARM)
#  ifdef COLD
    20,
#  else
    21,
#  endif
#elif 0
    don't
#else
    SPEED,
#endif
    $REST};
"""


@pytest.mark.parametrize(
    "defines", [[], ["-DCOLD"], ["-D", "WARM"], ["-DCOLD", "-DWARM"], ["-DSPEED=2"], ["-DSPEED=3"]]
)
def test_branches_are_those_of_the_real_preprocessor(load, defines):
    registers = load("a.c", BRANCHES, *defines).registers
    first = run("gcc", "-E", "-P", *defines, "a.c").partition("{")[2].partition(",")[0]
    assert registers == {0x32: bytes([int(first)]) + LUT[1:]}


def test_names_that_chose_a_branch_are_told(load):
    done = load("a.c", "#if defined(__AVR__) || ENABLED(FAST)\n#else\nchar lut[] = {$LUT};\n#endif")
    assert "__AVR__, ENABLED" in done.err


def test_a_define_outranks_the_files_own(load):
    done = load("a.c", "#define T 1\nuint8_t lut[] = {T, $REST};", "-DT=0x80")
    assert done.registers == {0x32: LUT}
    assert "own #define of: T" in done.err


def test_headers_beside_the_file_and_in_named_folders(load, refusal):
    Path("inc/sub").mkdir(parents=True)
    Path("near.h").write_text('#pragma once\n#include "near.h"\n#include <sub/far.h>\n')
    Path("inc/sub/far.h").write_text('#include "value.h"')
    Path("inc/sub/value.h").write_bytes("#define T 0x80\r\n".encode("utf-16"))
    Path("rest.inc").write_text(fill("$REST"))
    source = '#include <Arduino.h>\n#include "near.h"\nchar lut[] = {T,\n#include "rest.inc"\n};'
    assert "T is not defined" in refusal("a.c", source)
    assert load("a.c", source, "-Iinc").registers == {0x32: LUT}


def test_a_fault_in_a_header_names_the_header(refusal):
    Path("lut.h").write_text(fill("\n\nchar lut[] = {256, $REST};"))
    assert "lut.h:3:" in refusal("a.c", '#include "lut.h"')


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
    assert "6-byte groups" in ink("import", "a.c", "--list").out


def test_force_takes_a_look_alike(load):
    luts = sixes(42, [20] * 5)
    source = family((f"lut_{name}" for name in UC_NAMES), luts=luts)
    assert trimmed(load("a.c", source, "--force").registers) == trimmed(luts)


# Hex


@pytest.mark.parametrize("data, registers", [(WAVE, SSD), (LUT, {0x32: LUT})], ids=["159", "153"])
@pytest.mark.parametrize(
    "tool",
    [
        "xxd w",
        "xxd -a w",
        "xxd -u -g1 w",
        "xxd -c 12 w",
        "xxd -g4 -o 4096 w",
        "xxd -p w",
        "xxd -p -c 200 w",
        "xxd -i w",
        "hexdump -C w",
        "hexdump -Cv w",
        "od -Ax -tx1z w",
        "od -An -v -tx1 w",
        "srec_cat w -binary -o - -intel",
        "srec_cat w -binary -offset 0x1FFC0 -o - -intel -obs=7",
        "srec_cat w -binary -offset 0x1FFC0 -o - -intel -address-length=3",
    ],
)
def test_dumps_from_the_real_tools(load, tool, data, registers):
    Path("w").write_bytes(data)
    assert load("dump.txt", run(*tool.split())).registers == registers


@pytest.mark.parametrize("tool", ["xxd w", "hexdump -C w"])
def test_a_text_column_that_reads_as_hex(load, tool):
    data = b"12 34  ab cd |ef" * 9 + b"12 34  ab"
    Path("w").write_bytes(data)
    assert load("dump.txt", run(*tool.split())).registers == {0x32: data}


@pytest.mark.parametrize("tool", ["hexdump w", "xxd -e w", "od -Ax -tx2 w"])
def test_dumps_of_little_endian_words_are_refused(refusal, tool):
    Path("w").write_bytes(WAVE)
    assert "hexdump -C" in refusal("dump.txt", run(*tool.split()))


def rows(data, form="{:02X}", between=" ", width=12):
    lines = (data[at:][:width] for at in range(0, len(data), width))
    return "".join(between.join(map(form.format, line)) + "\n" for line in lines)


@pytest.mark.parametrize(
    "text",
    [
        rows(WAVE, "{:02x},", ""),
        rows(WAVE, "{:#x}", "\t"),
        rows(WAVE, "{:#x},", "\t"),
        rows(WAVE, "{:02X}h", "\N{NO-BREAK SPACE}"),
        rows(WAVE, "{},"),
        rows(WAVE, "\\x{:02x}", ""),
        WAVE.hex(" ", -2),
        "Hi,\nthis is the table for 20 C:\n\n" + rows(WAVE) + "\nBest regards\n",
        "".join("> " + line for line in rows(WAVE).splitlines(keepends=True)),
    ],
    ids=lambda text: text[:12],
)
def test_pasted_bytes(load, text):
    assert load("mail.txt", text).registers == SSD


def test_a_slip_in_pasted_bytes_is_placed(refusal):
    assert 'mail.txt:3: "4O"' in refusal("mail.txt", rows(WAVE, width=6).replace("40 66", "4O 66"))
    # Without its last line, this would be a whole table of 153 bytes.
    assert "mail.txt:14:" in refusal("mail.txt", rows(LUT) + "22 I7 41 A8 32 30\n")


def test_a_dump_with_spaces_after_its_lines(load):
    Path("w").write_bytes(WAVE)
    assert load("dump.txt", run("xxd", "w").replace("\n", "  \n")).registers == SSD


def test_a_dump_that_lost_a_line_is_refused(refusal):
    Path("w").write_bytes(WAVE)
    lines = run("xxd", "w").splitlines(keepends=True)
    assert "dump.txt:5:" in refusal("dump.txt", "".join(lines[:4] + lines[5:]))


def test_damaged_intel_hex_is_refused(refusal):
    Path("w").write_bytes(WAVE)
    lines = run(*"srec_cat w -binary -o - -intel".split()).splitlines(keepends=True)
    assert "w.hex:2: the record's checksum" in refusal("w.hex", "".join(lines).replace("66", "67"))
    assert "cut short" in refusal("w.hex", "".join(lines[:-1]))
    assert "gap" in refusal("w.hex", "".join(lines[:2] + lines[3:]))


# CSV


def resaved(table, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(table)
    return out.getvalue()


@pytest.fixture
def sheet(ink, example):
    """The rows of a project's CSV. The project is p, and has a limit that is no whole number."""
    shutil.copy(example, "p")
    ink("band", "p", "cold", "--from", -7.5)
    return list(csv.reader(io.StringIO(ink("export", "p", "--format", "csv").out)))


SPREADSHEETS = {
    "german": lambda t: resaved([[c.replace(".", ",") for c in r] for r in t], delimiter=";"),
    "tabs": lambda t: resaved(t, delimiter="\t"),
    "quoted": lambda t: resaved(t, quoting=csv.QUOTE_ALL),
    "title": lambda t: resaved([["Label, rev. B"], [], *t]),
    "sep": lambda t: "sep=;\n" + resaved(t, delimiter=";"),
    "empty rows": lambda t: resaved([r for row in t for r in (row, [""] * len(row))]),
    "upper case": lambda t: resaved(
        [[c if i == 2 else c.upper() for i, c in enumerate(r)] for r in t]
    ),
    "lower case": lambda t: resaved(t).lower(),
    "decimals": lambda t: resaved([[c + ".00" if c.isdigit() else c for c in r] for r in t]),
    "scientific": lambda t: resaved(t).replace("-7.5", "-7.50E+00"),
    "columns moved": lambda t: resaved([["remark", *reversed(r)] for r in t]),
    "sorted": lambda t: resaved([t[0], *sorted(t[1:], key=lambda r: r[9] + r[8], reverse=True)]),
}


@pytest.mark.parametrize("form", SPREADSHEETS)
def test_csv_as_spreadsheets_save_it(ink, sheet, form):
    Path("s.csv").write_text(SPREADSHEETS[form](sheet), newline="")
    ink("import", "s.csv", "-o", "q")
    bands = (json.loads(Path(name).read_text())["bands"] for name in "pq")
    keys = "from_celsius", "to_celsius", "mode", "registers", "luts"
    before, after = ({b["name"]: [b[key] for key in keys] for b in each} for each in bands)
    assert after == before


def test_csv_faults_are_placed(refusal, sheet):
    row = next(i for i, cells in enumerate(sheet) if cells[9] == "2")
    assert "group 2" in refusal("s.csv", resaved(sheet[:row] + sheet[row:][1:]))
    assert 'no column "lut"' in refusal("s.csv", resaved(sheet).replace("lut", "table", 1))
    assert "twice" in refusal("s.csv", resaved(sheet + [sheet[row]]))
    for bad in "", "1.5", "999", "1,000":
        sheet[row][sheet[0].index("frames_1")] = bad
        assert f"s.csv:{row + 1}: column frames_1" in refusal("s.csv", resaved(sheet))


# Encodings


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding, word",
    [
        ("utf-8", "波形"),
        ("utf-8-sig", "波形"),
        ("utf-16", "波形"),
        ("utf-16-le", "波形"),
        ("utf-16-be", "波形"),
        ("gbk", "波形"),
        ("cp1252", "Kälte"),
        # Its second byte is a backslash, which must not join the comment to the next line.
        ("shift_jis", "波形表"),
    ],
)
def test_every_text_input_in_every_encoding(ink, load, encoding, word, line_end):
    def saved(text):
        return fill(text).replace("\r\n", "\n").replace("\n", line_end).encode(encoding)

    assert load("a.c", saved(f"// {word}\nchar lut[] = {{$LUT}};\n")).registers == {0x32: LUT}
    assert load("a.regs", saved(f"# {word}\n32: {LUT.hex(' ')}\n")).registers == {0x32: LUT}
    assert load("a.txt", saved(f"{word}\n{rows(LUT)}")).registers == {0x32: LUT}
    ink("band", "out.json", "default", "--rename", word)
    project, table = Path("out.json").read_text(), ink("export", "out.json", "--format", "csv").out
    for name, text in ("a.csv", table), ("a.ink.json", project):
        assert load(name, saved(text)).registers == {0x32: LUT}
        assert ink.json("info", "out.json")["bands"][0]["name"] == word


@pytest.mark.parametrize("name", ["a.c", "a.csv", "a.regs", "a.json"])
def test_text_that_is_empty_or_damaged_is_not_taken_for_bytes(refusal, name):
    assert "is empty" in refusal(name, "\n")
    assert "control character" in refusal(name, "x" * 152 + "\0")


# Limits

MB = 1 << 20
DOUBLING = "#define A0 1,\n" + "".join(f"#define A{n + 1} A{n} A{n}\n" for n in range(40))
OVER_LIMIT = {
    "size.c": lambda: " " * (32 * MB + 1),
    "size.regs": lambda: "32: " + "00 " * 10 * MB,
    "size.txt": lambda: "\n" * 30 * MB,
    "size.hex": lambda: ":0100000000FF\n" * 2 * MB,
    "size.csv": lambda: "chip,band,lut,group\n" + "," * 30 * MB,
    "size.json": lambda: '{"notes": "' + "x" * 30 * MB + '"}',
    "writes.regs": lambda: "2C: 30\n" * MB,
    "values.json": lambda: '{"bands": [' + "{}," * 2 * MB + "0]}",
    "nesting.json": lambda: '{"bands": ' + "[" * MB,
    "braces.c": lambda: "char a[] = " + "{" * MB,
    "signs.c": lambda: "char a[] = {" + "-(" * MB,
    "choices.c": lambda: "char a[] = {" + "1?" * MB,
    "calls.py": lambda: "a = " + "f([" * MB,
    "nodes.dts": lambda: "a {" * MB,
    "conditions.c": lambda: "#if 1\n" * MB,
    "condition.c": lambda: "#if " + "1+" * MB,
    "itself.c": lambda: '#include "itself.c"\n' * 2,
    "includes.c": lambda: '#include "gone.h"\n' * MB,
    "nodes-with-luts.dts": lambda: "a{lut=[01];};" * MB,
    "properties.dts": lambda: "a{" + "lut=[01];" * 3 * MB + "};",
    "doubling.c": lambda: DOUBLING + "char a[] = {A40};",
    "arguments.c": lambda: "#define D(x) x x\n" + "D(" * 40 + "1," + ")" * 40,
    "argument.c": lambda: "#define D(x) x\nD((" + "1," * 8 * MB + "))",
    "deep-arguments.c": lambda: "#define D(x) x\n" + "D(" * MB + ")" * MB,
    "comment.c": lambda: "#define A 1 /*" + " " * MB + "*/ 2\n" + "A " * MB,
    "macros.c": lambda: "".join(f"#define M{n}(a) a\n" for n in range(MB)),
    "constants.py": lambda: "".join(f"c{n} = 1\n" for n in range(MB)),
    "tables.py": lambda: "a = [1]\n" * MB,
    "doubling.py": lambda: "a = [1]\n" + "a = a + a\n" * 60,
    "growing.py": lambda: "a = [1]\n" + "a += a\n" * 60,
    "filling.py": lambda: "a = [0] * 65536\n" * 10000,
    "writes.py": lambda: "a = [" + "(1, [0] * 3000)," * 100000 + "]",
}


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (256 * MB, 256 * MB))


@pytest.mark.parametrize("name", OVER_LIMIT)
def test_over_a_limit_is_refused_within_256_mb(refusal, name):
    # A sanitizer's shadow memory does not fit under any cap.
    sanitized = b"__asan_init" in Path(os.environ["INKBENCH"]).read_bytes()
    said = refusal(name, OVER_LIMIT[name]().encode(), preexec_fn=None if sanitized else cap_memory)
    Path(name).unlink()
    assert name in said and "over the limit" in said


def test_a_large_driver_is_within_the_limits(load):
    picture = "const char picture%d[] = {" + "0xFF, " * 30000 + "};\n"
    source = "".join(picture % n for n in range(20)) + "char lut[] = {$LUT};"
    assert load("a.c", source).registers == {0x32: LUT}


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


def test_a_broken_byte_literal_in_a_call_is_passed_over(refusal):
    assert "a.rs" in refusal("a.rs", "const A: [u8; 1] = f(b'xy);")
