"""The CircuitPython export, judged by a decoder of the format that shares nothing with ours."""
import io
import runpy
from pathlib import Path

import pytest

from support.cli import writes


def decode(sequence):
    """As EPaperDisplay does with two_byte_sequence_length. Its firmware's length is a byte."""
    stream, sent = io.BytesIO(sequence), []
    while header := stream.read(3):
        command, high, low = header
        assert high & 0x7F == 0
        sent.append((command, stream.read(low)))
        assert len(sent[-1][1]) == low
        if high & 0x80:
            assert stream.read(1) != b""
    return sent


def export(ink):
    done = ink("export", "p", "--format", "displayio", "-o", "w.py")
    module = runpy.run_path("w.py")
    return decode(module["EPD_START_SEQUENCE"]), decode(module["EPD_STOP_SEQUENCE"]), done.err


@pytest.mark.parametrize(
    "panel, mode, needed",
    [
        ("gdey029t94", "bw", {0x01: "270100", 0x22: "c7", 0x3C: "05"}),
        ("gdey029t94", "diff", {0x22: "cf", 0x3C: "80"}),
        ("waveshare-3in52", "gray4", {0x00: "ff8d", 0x61: "f00168", 0x06: "373d3d"}),
        ("waveshare-7in5b", "bwr", {0x00: "ef80", 0x61: "02800180"}),
    ],
)
def test_the_sequence_loads_the_band_and_runs_it(ink, panel, mode, needed):
    ink("new", "--panel", panel, "--mode", mode, "-o", "p")
    start, stop, _ = export(ink)
    sent = dict(start)
    assert len(sent) == len(start)
    for command, data in ink.registers("p").items():
        assert sent[command] == (data[:247] if len(data) == 260 else data)
    assert {command: sent[command].hex() for command in needed} == needed
    if panel == "gdey029t94":
        assert (start[0], len(sent[0x32]), stop) == ((0x12, b""), 153, [(0x10, b"\x01")])
        assert 0x2C not in sent
    else:
        assert (start[-1], stop) == ((0x04, b""), [(0x02, b""), (0x07, b"\xa5")])
        assert 0x82 not in sent

    ink("upload", "p", "--port", "virtual", "--trace", "t")
    assert sent.keys() <= dict(writes(Path("t").read_text())).keys()
    ink("import", "w.py", "-o", "q")
    assert ink.json("info", "q")["bands"][0]["crc16"] == ink.json("info", "p")["bands"][0]["crc16"]


def test_a_table_that_circuitpython_cannot_send_is_refused(ink):
    ink("new", "--chip", "uc8159", "-o", "p")
    assert "blank last group" in export(ink)[2]
    ink("edit", "p", "frames", "LUTW", 20, 1, 5)
    assert "group 20 of LUTW" in ink("export", "p", "--format", "displayio", status=2).err


def test_a_panels_name_stays_a_comment(ink):
    name = "x\nraise SystemExit(1)\rcoding: rot13\\"
    ink("new-panel", "--like", "gdey029t94", "--name", name, "-o", "my.json")
    ink("new", "--panel", "my.json", "-o", "p")
    assert len(dict(export(ink)[0])[0x32]) == 153
