"""Import from source code. The right bytes come from the index, or the language's own compiler."""
import shutil
from pathlib import Path

import pytest

from support.cli import run
from support.importing import LUT, SSD, fill, items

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


def test_a_broken_byte_literal_in_a_call_is_passed_over(refusal):
    assert "a.rs" in refusal("a.rs", "const A: [u8; 1] = f(b'xy);")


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
