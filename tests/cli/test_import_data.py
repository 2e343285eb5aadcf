"""Import from hex dumps and spreadsheets, and the encodings of text files."""
import csv
import io
import json
import shutil
from pathlib import Path

import pytest

from support.cli import run
from support.importing import LUT, SSD, WAVE, fill, rows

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
