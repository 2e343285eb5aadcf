"""Waveforms from the samples' index, and ways to spell them in a file to import."""
import json

from support.cli import SAMPLES

INPUTS = SAMPLES / "inputs"
INDEX = [
    entry
    for name in ("index.json", "wild.json")
    for entry in json.loads((INPUTS / name).read_text())
]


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


def rows(data, form="{:02X}", between=" ", width=12):
    lines = (data[at:][:width] for at in range(0, len(data), width))
    return "".join(between.join(map(form.format, line)) + "\n" for line in lines)
