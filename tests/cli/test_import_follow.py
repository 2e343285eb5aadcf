"""Import follows a driver's calls. The compiler and Python say what the driver really sends."""
import json
from pathlib import Path

import pytest

from support import drivers
from support.following import (
    LOAD,
    SENDERS,
    SIXES,
    c_driver,
    functions,
    listed,
    size_of,
    table,
    ultrachip_driver,
)
from support.importing import LUT, WAVE, fill, items, trimmed

# The file, --follow, the same calls in the driver's language, the chip and the panel's size.
RUNS = [
    ("EPD_tag.c", "EPD_TAG_Init", "EPD_TAG_Init()", "ssd1680", (152, 296)),
    (
        "EPD_tag.c",
        "EPD_TAG_Init,EPD_TAG_Display_Partial",
        "EPD_TAG_Init(); EPD_TAG_Display_Partial(picture)",
        "ssd1680",
        (152, 296),
    ),
    ("demo.ino", "PAPER_init,lut_GC", "PAPER_init(); lut_GC()", "uc8253", (240, 416)),
    ("demo.ino", "PAPER_init, lut_GC, lut_GC", "PAPER_init(); lut_GC(); lut_GC()", "uc8253", None),
    ("epdlabel.cpp", "Init", "Epd e; e.Init(FULL)", "ssd1680", (122, 250)),
    (
        "epdlabel.cpp",
        "Epd::Init(PART),Display",
        "Epd e; e.Init(PART); e.Display(picture)",
        "ssd1680",
        None,
    ),
    ("Panel_370.cpp", "_Init_Full", "Panel_370(1, 2, 3, 4)._Init_Full()", "uc8253", (240, 416)),
    ("Panel_370.cpp", "writeImage", "Panel_370(1,2,3,4).writeImage(picture, 8, 8)", "uc8253", None),
    (
        "Panel_370.cpp",
        "refresh(true),refresh(true)",
        "Panel_370 p(1, 2, 3, 4); p.refresh(true); p.refresh(true)",
        "uc8253",
        None,
    ),
    ("shelf.c", "shelf_start", "shelf_start()", "uc8159", (640, 384)),
    (
        "badge.cpp",
        "begin,load(Speed::Quick)",
        "badge::Screen s; s.begin(); s.load(badge::Speed::Quick)",
        "ssd1680",
        (176, 264),
    ),
    ("epdcard.py", "init,lut", "e = EPD(); e.init(0); e.lut()", "uc8253", (240, 360)),
    (
        "epdcard.py",
        "EPD.init(COLD),display,display",
        "e = EPD(); e.init(e.COLD); e.display(bytes(10800)); e.display(bytes(10800))",
        "uc8253",
        None,
    ),
    ("pico.py", "__init__", "Portrait()", "ssd1680", (128, 296)),
    ("pico.py", "init,hurry", "Portrait().hurry()", "ssd1680", (128, 296)),
]


def same_on_wire(found, expected):
    """A short LUT is padded with zeros, and an absent one is exported as zeros."""
    luts = {code for code in found if len(found[code]) > 16}
    assert {code: data for code, data in found.items() if code not in luts} == {
        code: data for code, data in expected.items() if code not in luts
    }
    assert trimmed({code: found[code] for code in luts}) == trimmed(
        {code: expected.get(code, b"") for code in luts}
    )


@pytest.mark.parametrize("name, follow, code, chip, size", RUNS, ids=[run[1] for run in RUNS])
def test_the_project_holds_what_the_driver_sends(ink, name, follow, code, chip, size):
    drivers.put(name)
    expected = drivers.registers(chip, drivers.sent(name, code))
    ink("import", name, "--follow", follow, "-o", "out.json")
    assert ink.json("info", "out.json")["chip"] == chip
    same_on_wire(ink.registers("out.json"), expected)
    assert size is None or size_of(ink, "out.json") == size


LISTED = {
    "EPD_tag.c": ["EPD_TAG_Init", "EPD_TAG_Init,EPD_TAG_Display_Partial"],
    "demo.ino": ["PAPER_init,lut_GC"],
    "epdlabel.cpp": ["Init(FULL)", "Init(PART)"],
    "Panel_370.cpp": ["_Init_Full", "_Init_Part"],
    "shelf.c": ["shelf_start"],
    "badge.cpp": ["begin,load(Speed::Quick)", "begin,load(Speed::Slow)"],
    "epdcard.py": ["init(self.NORMAL),lut", "init(1),lut"],
    "pico.py": ["init", "init,hurry"],
}


@pytest.mark.parametrize("name", LISTED)
@pytest.mark.parametrize("header", [True, False])
def test_the_list_has_the_functions_that_load_a_waveform(ink, name, header):
    drivers.put(name, header)
    found = listed(ink, name)
    assert list(found) == LISTED[name]
    calls = LISTED[name][-1]
    ink("import", name, "--follow", calls, "-o", "out.json")
    band = ink.json("info", "out.json")["bands"][0]
    assert found[calls].endswith(f"{band['mode']}, {round(band['duration_ms'], 1):g} ms")


def test_a_driver_without_red_gets_the_panel_without_red(ink):
    drivers.put("epdcard.py")
    ink("import", "epdcard.py", "--follow", "init,lut", "-o", "out.json")
    chosen = json.loads(Path("out.json").read_text())["panel"]
    assert [panel["red"] for panel in ink.json("panels") if panel["id"] == chosen] == [False]


def test_without_its_header_only_the_geometry_is_missing(ink):
    drivers.put("EPD_tag.c")
    expected = drivers.registers("ssd1680", drivers.sent("EPD_tag.c", "EPD_TAG_Init()"))
    Path("EPD_tag.h").unlink()
    Path("EPD_tag.c").rename("EPD_2in9.c")
    done = ink("import", "EPD_2in9.c", "--follow", "EPD_TAG_Init", "-o", "out.json")
    assert "EPD_2in9.c:66: a byte depends on EPD_TAG_WIDTH" in done.err and "EPD_tag.h" in done.err
    del expected[0x44], expected[0x45]
    assert ink.registers("out.json") == expected
    assert size_of(ink, "out.json") == (128, 296)


@pytest.mark.parametrize(
    "name, choice, code, chip",
    [
        ("EPD_tag.c", ["--array", "WS_ROOM"], RUNS[0][2], "ssd1680"),
        ("EPD_tag.c", ["--array", "WF_QUICK"], RUNS[1][2], "ssd1680"),
        ("demo.ino", [], "PAPER_init(); lut_GC()", "uc8253"),
        ("shelf.c", [], "shelf_start()", "uc8159"),
    ],
)
def test_a_table_brings_its_settings(ink, name, choice, code, chip):
    drivers.put(name)
    ink("import", name, *choice, "-o", "out.json")
    same_on_wire(ink.registers("out.json"), drivers.registers(chip, drivers.sent(name, code)))


def python_driver(code):
    body = "".join(f"    {line}\n" for line in code.splitlines())
    return fill(
        "def start():\n    send_command(0x32, [$LUT])\n    send_command(0x0C)\n" + body
    )


C_SETTINGS = [
    "unsigned char a = 250; a += 10; send_data(a); signed char b = 200; send_data(b / 2);",
    "int a = -7; send_data(a / 2); send_data(a % 3); send_data(a >> 1); send_data(!a + ~a);",
    "int a = 3; a <<= 4; a %= 7; a /= 2; send_data(a++); send_data(--a); send_data((a, 9));",
    "uint16_t w[] = {1, 2, 3}; send_data(sizeof w); send_data(sizeof(w[0]) + sizeof(char));",
    "char m[2][3] = {1, 2, 3, 4}; for (char *p = &m[0][0]; p < m[0] + 3; p++) send_data(p[3]);",
    "int n = 0; again: send_data(n); if (++n < 3) goto again; do send_data(n); while (0);",
    "for (int i = 0;; i++) { if (i & 1) continue; if (i > 4) break; send_data(i); }",
    "int next(void) { static int n = 5; return n++; }||| send_data(next()); send_data(next());",
    "static void twice(int *n) { *n *= 2; }||| int n = 21; twice(&n); send_data(n);",
    "static int f(int n) { return n < 2 ? 1 : n * f(n - 1); }||| send_data(f(5));",
    "static void a(void) { send_data(7); } struct { void (*run)(void); } ops = {a};||| ops.run();",
    "enum { A = 3, B, C = B * 2, D };||| send_data(D); send_data('A'); send_data(2.9f * 10);",
    "float v = 1.15f; send_data(v * 100); send_data(1.15 * 100); send_data(v * 100.0);",
    "int n = 1; { int n = 2; send_data(n); } send_data(n); send_data(0 && n++); send_data(n);",
    "uint8_t *p = (uint8_t *)malloc(4); memset(p, 9, 4); memcpy(p + 1, wave, 2); "
    "for (int i = 0; i < 4; i++) send_data(p[i]); free(p);",
    'const char s[3] = "\\x01\\x02"; for (size_t i = 0; i < sizeof s; i++) send_data(s[i]);',
    "#include <stdarg.h>\nstatic void many(int n, ...) { va_list all; va_start(all, n); "
    "while (n--) send_data(va_arg(all, int)); va_end(all); }||| many(3, 7, 8, 9); many(0);",
]


def test_c_is_followed_as_the_compiler_runs_it(ink):
    """One program holds them all, each with names of its own."""
    senders = (
        "void send_command(int c) { levels[WIRED_DC] = 0; record(c); levels[WIRED_DC] = 1; }\n"
        "void send_data(int d) { record(d); }\n"
    )
    program = senders
    for n, code in enumerate(C_SETTINGS):
        Path(f"{n}.c").write_text(c_driver(code))
        renames = "".join(f"#define {name} {name}{n}\n" for name in ("start", "load", "wave"))
        program += f'{renames}#include "{n}.c"\n#undef start\n#undef load\n#undef wave\n'
    Path("all.c").write_text(program)
    sent = drivers.sent("all.c", ";".join(f"start{n}()" for n in range(len(C_SETTINGS))))
    for n, (_, expected) in enumerate(sent[1::2]):
        ink("import", f"{n}.c", "--follow", "start", "-o", "out.json")
        assert ink.registers("out.json") == {0x32: LUT, 0x0C: expected}, C_SETTINGS[n]
    assert n == len(C_SETTINGS) - 1


PYTHON_SETTINGS = [
    "send_data([-7 // 2 & 255, -7 % 3, 2 ** 3, int(7 / 2), 1 < 2 < 2, 3 in (1, 3), abs(-4)])",
    "a = list(range(10, 0, -3))\nsend_data(a[::-1] + a[-2:] + a[1:100:2])",
    "a = bytearray(4)\nb = a\nb += b'\\x07'\na[1:3] = [5]\na.append(max(1, 9, 2))\nsend_data(b)",
    "send_data([x * y for x in (1, 2) for y in reversed([3, 4]) if y != x + 1])",
    "def f(a, *rest, b=2):\n    send_data([a, b, len(rest), *rest])\nf(1, *[8, 9], b=5)",
    "d = {'a': 1}\nd['b'] = 2\nsend_data([d.get('c', 7), d['b'], len(d), 0 or 6, 3 and 4])",
    "for i in range(3):\n    if i == 5: break\nelse:\n    send_data([i])",
    "send_data((0x1234).to_bytes(2, 'little') + bytes.fromhex('0a 0b') + b'\\1'.ljust(3, b'\\0'))",
    "global n\nn = 4\ndef g():\n    return n + 1\nwhile n: n -= 2; send_data([g()])",
]


@pytest.mark.parametrize("code", PYTHON_SETTINGS)
def test_python_is_followed_as_it_runs(load, code):
    expected = bytearray()
    names = {"send_command": lambda *_: None, "send_data": expected.extend}
    exec(python_driver(code) + "start()", names)
    assert load("a.py", python_driver(code), "--follow", "start").registers[0x0C] == expected


@pytest.mark.parametrize(
    "code, cause",
    [
        ("send_data(BOOSTER);", "BOOSTER, which is not defined here"),
        ("send_data(read_sensor() > 5 ? 1 : 2);", "the result of read_sensor()"),
        ("int a; send_data(a + 1);", "a, which has no known first value"),
        ("extern int a;||| send_data(a);", "a, which has no known first value"),
        ("send_data(wave[159]);", "outside its table"),
        ("char a[2] = {0}; fetch(a); send_data(a[1]);", "what fetch changes"),
        ("for (int i = 0; i < COUNT; i++) send_data(1);", "how many bytes are sent"),
        ("char a[4] = {0}; for (int i = 0; i < COUNT; i++) a[i] = 1; send_data(a[3]);", "the loop"),
        ("int n = 0; while (is_busy()) n++; send_data(n);", "the loop"),
        ("int n = 1; n = ({ 2; }); send_data(n);", "changes"),
        ("send_data(1 / (wave[0] - 128));", "cannot be followed"),
        ("union { char a; } u = {1}; send_data(u.a);", "depends on"),
    ],
)
def test_a_setting_that_cannot_be_known_is_left_out_with_its_line(load, code, cause):
    earlier = "send_data(1); send_command(0x0C); "
    outside, bar, inside = code.rpartition("|||")
    done = load("a.c", c_driver(outside + bar + earlier + inside), "--follow", "start")
    assert done.registers == {0x32: LUT}
    warning = next(line for line in done.err.splitlines() if "0Ch" in line)
    assert warning.startswith("warning: a.c:10: ") and cause in warning


@pytest.mark.parametrize(
    "text, calls, words",
    [
        (c_driver("").replace("wave[i]", "wave[i] | MASK"), "start", ["a.c:8:", "MASK", "32h"]),
        (c_driver("").replace("i < 153", "i < 152"), "start", ["a.c:7:", "152 bytes"]),
        (c_driver("").replace("{0x80,", '{\n#include "gone.h"\n'), "start", ["gone.h", "32h"]),
        (c_driver("send_command(OP);"), "start", ["a.c:10:", "the command", "OP"]),
        (c_driver("int n = ({ send_data(1); 2; });"), "start", ["a.c:10:", "may send"]),
        (c_driver(""), "start,stop", ["no function stop", "load, start"]),
        (c_driver(""), "start,,", ["--follow takes"]),
        (c_driver("void idle(void) {}|||"), "idle", ["not seen to send"]),
        (c_driver("for (;;) {}"), "start", ["a.c:10:", "limit", "steps"]),
        (c_driver("while (1) send_data(0);"), "start", ["limit"]),
        (c_driver("for (int i = 0; i < 1 << 30; i++) load();"), "start", ["limit"]),
        (c_driver("start();"), "start", ["limit of 64 calls"]),
        (c_driver("for (;;) { char a[9000]; }"), "start", ["limit of 64 MB"]),
    ],
    ids=lambda value: value[-1] if isinstance(value, list) else "",
)
def test_what_cannot_be_followed_is_refused(refusal, text, calls, words):
    message = refusal("a.c", text, "--follow", calls)
    assert all(word in message for word in words), message
    assert not Path("out.json").exists()


def test_only_a_driver_has_functions(refusal):
    assert "no functions to follow" in refusal("a.regs", f"32: {LUT.hex(' ')}", "--follow", "start")


def test_a_condition_that_cannot_be_known_is_named(load):
    code = "if (!is_warm) send_data(1);\nif (sensor() > 9) send_data(2); else send_data(3);"
    done = load("a.c", c_driver(code), "--follow", "start")
    assert done.registers[0x0C] == b"\x01\x03"
    assert "note: a.c:10: the condition depends on is_warm" in done.err
    assert "warning: a.c:11: the condition depends on the result of sensor()" in done.err
    code = "int hold_time(void) { if (sensor() > 9) return 1; return 2; }|||send_data(hold_time());"
    assert "warning: a.c:10: the condition" in load("a.c", c_driver(code), "--follow", "start").err


def test_settings_that_have_two_readings_are_left_out(load):
    text = SENDERS.replace("$WAVE", "$LUT") + "".join(
        f"void {name}(void) {{ send_command(0x3C); send_data(5); send_command(0x2C); "
        f"send_data({vcom}); load(); }}\n"
        for name, vcom in [("warm", 0x30), ("cold", 0x38)]
    )
    done = load("a.c", text)
    assert done.registers == {0x32: LUT, 0x3C: b"\x05"}
    assert "2Ch (VCOM); choose with --follow warm or cold" in done.err


def test_a_table_keeps_its_own_bytes(load):
    text = c_driver("send_data(1); send_command(0x2C); send_data(0x50);")
    done = load("a.c", text, "--array", "wave")
    assert done.registers[0x2C] == WAVE[158:] and done.registers[0x0C] == b"\x01"
    assert "the driver sends" in done.err and "50 to 2Ch" in done.err


def test_another_table_can_take_the_place_of_the_one_that_is_sent(load):
    text = c_driver("const char spare[] = {$OTHER};||| send_data(1);")
    done = load("a.c", text, "--follow", "start", "--array", "spare")
    assert done.registers == {0x32: b"\x40" + LUT[1:], 0x0C: b"\x01"}


def test_diff_holds_a_project_against_a_table_or_against_what_is_sent(ink, load):
    load("wave.bin", WAVE)
    drivers.put("EPD_tag.c")
    done = ink("diff", "EPD_tag.c", "out.json", "--array", "WS_ROOM")
    assert "only the driver has the settings" in done.err
    ink("diff", "EPD_tag.c", "out.json", "--array", "WF_QUICK", status=1)
    ink("diff", "out.json", "EPD_tag.c", "--follow", "EPD_TAG_Init", status=1)
    ink("import", "EPD_tag.c", "--array", "WS_ROOM", "-o", "out.json")
    ink("diff", "out.json", "EPD_tag.c", "--follow", "EPD_TAG_Init")


def test_classes_that_differ_must_be_chosen_from(load, refusal):
    text = "".join(
        f"class {name}:\n def init(self):\n  self.cmd(0x32, [$LUT])\n  self.cmd(0x2C, {vcom})\n"
        for name, vcom in [("Old", 0x30), ("New", 0x38)]
    )
    assert "as in Old.init" in refusal("a.py", text, "--follow", "init")
    assert load("a.py", text, "--follow", "New.init").registers[0x2C] == b"\x38"


def test_a_loop_may_run_off_the_end_of_a_whole_table(load, refusal):
    text = c_driver("").replace("i < 153", "i < 227")
    done = load("a.c", text, "--follow", "start")
    assert done.registers == {0x32: LUT} and "sent 227 bytes and holds 153" in done.err
    short = text.replace(items(WAVE), items(LUT[:150]))
    assert "outside its table" in refusal("a.c", short, "--follow", "start")


def test_a_lut_may_lack_a_flag_after_its_groups(load):
    done = load("a.c", ultrachip_driver("01 90 01 2C", common=b"\x02"), "--follow", "init,load")
    assert done.registers[0x20] == SIXES[0x20] + b"\x02\0" and "43 bytes of 44" in done.err


LAMBDAS = """
#include <functional>
#include <initializer_list>
static void twice(const std::function<void(int)> &run) { run(1); run(2); }
struct Panel {
    int offset = 16;
    void start()
    {
        int n = 1, total = 0;
        auto put = [](int command, std::initializer_list<uint8_t> bytes) {
            send_command(command);
            for (auto byte : bytes) send_data(byte);
        };
        auto by_value = [=, &total](int more) -> uint8_t { total += more; return n + offset; };
        auto by_reference = [&] { return n; };
        n = 2;
        load();
        put(0x0C, {by_value(3)});
        send_data(by_reference() + total);
        later(5, [this] { twice([this](int pass) { send_data(offset + pass); }); });
    }
};
"""


def test_lambdas_are_followed_as_the_compiler_runs_them(load):
    done = load("a.cpp", fill(SENDERS + LAMBDAS), "--follow", "start")
    Path("all.cpp").write_text(
        'template <class F> void later(int, F run) { run(); }\n#include "a.cpp"\n'
        "void send_command(int c) { levels[WIRED_DC] = 0; record(c); levels[WIRED_DC] = 1; }\n"
        "void send_data(int d) { record(d); }\n"
    )
    assert done.registers == dict(drivers.sent("all.cpp", "Panel().start()"))
    assert "later() has no body here, and was taken to run its lambda" in done.err


CONTEXT = """
const uint8_t wave[] = {$LUT};
%s
void tag_init(tag_t *dev) { pool_new(sizeof(item_t *)); dev->lut = wave; dev->vcom = 0x30; }
static void send_command(tag_t *dev, uint8_t code)
{
    spi_transaction_t t;
    memset(&t, 0, sizeof t);
    t.length = 8;
    t.tx_data[0] = code;
    spi_device_transmit(dev->spi, &t);
}
static void send_data(tag_t *dev, uint8_t byte)
{
    spi_transaction_t t = {.length = 8, .tx_data = {byte}};
    spi_device_transmit(dev->spi, &t);
}
void tag_show(tag_t *dev)
{
    send_command(dev, 0x2C);
    send_data(dev, dev->vcom);
    send_command(dev, 0x32);
    for (int i = 0; i < 153; i++) send_data(dev, dev->lut[i]);
}
"""


@pytest.mark.parametrize("known", ["", "typedef struct { const uint8_t *lut; int vcom; } tag_t;"])
def test_the_calls_share_the_structure_that_they_are_passed(ink, load, known):
    done = load("a.c", fill(CONTEXT % known))
    assert done.registers == {0x2C: b"\x30", 0x32: LUT} and "warning" not in done.err
    assert list(listed(ink, "a.c")) == ["tag_init,tag_show"]


def test_a_base_class_that_is_not_there_is_not_the_class_itself(load):
    text = fill(SENDERS + "void Epd::begin() { Base::begin(); load(); }")
    assert load("a.cpp", text, "--follow", "begin").registers == {0x32: LUT}


def test_bodies_in_other_files_are_read_through_one_that_includes_them(load):
    Path("tables.c").write_text(table("wave", LUT))
    Path("epd.c").write_text("extern const unsigned char wave[];" + functions(start=LOAD))
    done = load("all.c", '#include "epd.c"\n#include "tables.c"\n', "--follow", "start")
    assert done.registers == {0x32: LUT}


def test_what_only_concerns_the_picture_is_no_warning(load):
    show = "void show(char *image, int w) { int n = w % 8 ? w / 8 + 1 : w / 8; if (image != NULL) {"
    show += "send_command(0x24); for (int i = 0; i < n; i++) send_data(image[i]); } }"
    done = load("a.c", c_driver(show + "|||send_data(1);"), "--follow", "start,show")
    assert "warning" not in done.err and "argument w" not in done.err
