"""Import refuses a file that is over a limit, within a bound on memory."""
import os
import resource
from pathlib import Path

import pytest

from support.importing import LUT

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
