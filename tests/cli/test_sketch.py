"""The Arduino library, as it is packed for the IDE. tests/sim/bridges.c runs it."""
import os
import shutil
import zipfile
from pathlib import Path

import pytest

from support.cli import ROOT, STRICT, run

# BUSY, RESET, DC, CS, SCK and SDA, by GxEPD2's wiring notes and the vendors' demos.
PRESETS = {
    "WAVESHARE_ESP32": (25, 26, 27, 15, 13, 14),
    "WAVESHARE_ESP8266": (5, 2, 4, 15, 14, 13),
    "WAVESHARE_ESP8266_OLD": (16, 5, 4, 15, 14, 13),
    "WAVESHARE_PICO": (13, 12, 8, 9, 10, 11),
    "WAVESHARE_UNO": (7, 8, 9, 10, 13, 11),
    "GOOD_DISPLAY_ESP32": (13, 12, 14, 27, 18, 23),
    "GOOD_DISPLAY_ARDUINO": (4, 5, 6, 7, 13, 11),
}


@pytest.fixture
def library(ink):
    packed = Path(os.environ["INKBENCH_BUILD_ROOT"]) / "app/adapter/arduino/Inkbench.zip"
    zipfile.ZipFile(packed).extractall()
    return Path("Inkbench")


def test_it_has_the_form_of_a_library_and_the_engine_itself(ink, library):
    lines = (library / "library.properties").read_text().splitlines()
    properties = dict(line.split("=", 1) for line in lines)
    needed = "name version author maintainer sentence paragraph category url architectures"
    assert set(needed.split()) <= set(properties)
    assert properties["version"] == ink("--version").out.split()[1]
    assert (library / "examples/Adapter/Adapter.ino").exists()
    engine = "app/adapter/engine.c"
    assert (library / "src" / engine).read_bytes() == (ROOT / engine).read_bytes()


def test_the_presets_have_their_boards_pins(library):
    checks = "".join(
        f'static_assert(INKBENCH_{name}.{pin} == {number}, "{name}");\n'
        for name, numbers in PRESETS.items()
        for pin, number in zip("busy reset dc cs sck sda".split(), numbers)
    )
    Path("pins.cpp").write_text("#include <Inkbench.h>\n" + checks)
    run("g++", "-std=c++11", "-fsyntax-only", f"-I{library}/src", "pins.cpp")


@pytest.mark.skipif(not shutil.which("clang"), reason="needs clang")
@pytest.mark.parametrize("core", ["ESP32", "ESP8266", "RP2040"])
def test_it_compiles_for_a_32_bit_processor(library, core):
    flags = ["--target=thumbv6m-none-eabi", "-ffreestanding", f"-DARDUINO_ARCH_{core}", *STRICT]
    flags += [f"-I{library}/src", f"-I{ROOT}/tests/sim/arduino", "-c", "-o", "out.o"]
    sources = [path for path in library.rglob("*") if path.suffix in (".c", ".cpp", ".ino")]
    assert len(sources) == 4
    for path in sources:
        language = ["-xc", "-std=c11"] if path.suffix == ".c" else ["-xc++", "-std=gnu++11"]
        run("clang", *language, *flags, path)
