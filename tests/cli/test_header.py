"""The C header, judged by compilers."""
import binascii
import json
from pathlib import Path

import pytest

from support.cli import EXAMPLES, STRICT, compiled, header_writes, run, with_mode

HOSTILE = [
    "*/ #error out /*",
    "a\n#error line",
    "tail\\",
    "??/",
    "1 a",
    "1-a",
    "寒い",
    "\u202eevil",
    "inkbench-band: tables=x",
    '"; system("x"); "',
    "_",
    "band",
    "%s%n",
]


def test_every_band_arrives_with_its_crc_and_a_timeout(ink, example):
    ink("export", example, "--format", "c", "--prefix", "Label", "-o", "w.h")
    info = ink.json("info", example)
    bands = info["bands"]
    for i, band in enumerate(bands):
        sent = header_writes("w.h", i, "Label")
        assert {c: data for c, data in sent.items() if any(data)} == with_mode(
            ink.registers(example, "--band", band["name"]), info["chip"], band["mode"]
        )
    timeout, *crcs = map(
        int,
        compiled(
            "w.h",
            """
        printf("%lu", LABEL_BUSY_TIMEOUT_MS);
        for (int i = 0; i < LABEL_BAND_COUNT; i++) printf(" %u", (unsigned)Label_bands[i].crc16);
        """,
        ).split(),
    )
    slowest = max(band["busy_ms"] for band in bands)
    assert slowest * 1.1 < timeout < slowest * 2
    assert crcs == [
        binascii.crc_hqx(
            ink("export", example, "--format", "bin", "--band", band["name"]).stdout, 0xFFFF
        )
        for band in bands
    ]
    assert (
        ink("export", example, "--format", "c", "--prefix", "Label").out == Path("w.h").read_text()
    )


@pytest.mark.parametrize(
    "chip, function, expected",
    [
        ("uc8159", "epd_band_for", [0, 0, 1, 1, 2, 2]),
        ("uc8253", "epd_band_for", [0, 0, 0, 1, 2, 2]),
        ("ssd1680", "epd_band_for", [-1, 0, 0, 1, 2, -1]),
    ],
)
def test_the_lookup_follows_the_chips_rule(ink, chip, function, expected):
    ink("new", "--chip", chip, "-o", "p")
    ink("band", "p", "default", "--from", -5, "--to", 40, "--split", 20.5)
    ink("band", "p", "default", "--split", 10)
    ink("export", "p", "--format", "c", "-o", "w.h")
    sixteenths = [-80, 159, 160, 161, 329, 641]
    out = compiled("w.h", "".join(f'printf("%d ", {function}_x16({t}));' for t in sixteenths))
    assert list(map(int, out.split())) == expected
    names = [band["name"] for band in ink.json("info", "p")["bands"]]
    for t, band in zip(sixteenths, expected):
        done = ink("info", "p", "--temp", t / 16, "--json", status=0 if band >= 0 else 2)
        assert band < 0 or json.loads(done.out)["bands"][0]["name"] == names[band]


def test_users_text_stays_text_for_every_compiler(ink):
    project = json.loads((EXAMPLES / "ssd1680.ink.json").read_text())
    project["notes"] = "\n".join(HOSTILE)
    project["bands"] = [
        {**project["bands"][i % 5], "name": name, "notes": name} for i, name in enumerate(HOSTILE)
    ]
    Path("p").write_text(json.dumps(project))
    ink("export", "p", "--format", "c", "--progmem", "-o", "w.h")
    for compiler in (
        ("gcc", "-std=c99"),
        ("g++", "-xc++", "-std=c++98"),
        ("g++", "-xc++", "-std=c++20"),
    ):
        assert compiled("w.h", 'printf("%d", EPD_BAND_COUNT);', compiler) == str(len(HOSTILE))
        run(*compiler, *STRICT, "-x", "c++" if "g++" in compiler else "c", "-c", "w.h", "-o", "w.o")


def test_progmem_keeps_the_tables_out_of_an_avrs_ram(ink):
    ink("export", EXAMPLES / "uc8159.ink.json", "--format", "c", "--progmem", "-o", "w.h")
    Path("m.c").write_text(
        '#include "w.h"\nvolatile int t;\n'
        "int main(void) { return (int)pgm_read_word(&epd_bands[epd_band_for_celsius(t)].crc16); }\n"
    )
    run(
        "avr-gcc",
        "-mmcu=atmega328p",
        "-std=c99",
        "-Os",
        "-Wall",
        "-Wextra",
        "-Werror",
        "m.c",
        "-o",
        "m",
    )
    text, data = map(int, run("avr-size", "m").splitlines()[1].split()[:2])
    assert text > 4 * 2500 and data == 0
