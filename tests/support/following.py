"""Small drivers to follow, and what an import made of them."""
import json
from pathlib import Path

from support.importing import UC_NAMES, fill, items


def size_of(ink, project):
    panel = json.loads(Path(project).read_text())["panel"]
    if isinstance(panel, str):
        panel = next(each for each in ink.json("panels") if each["id"] == panel)
    return panel["width"], panel["height"]


def listed(ink, name):
    """The waveform that --list gives for each sequence of functions."""
    rows = ink("import", name, "--list").out.partition("Functions to --follow")[2].splitlines()[1:]
    return {row.split()[0]: row.split(None, 2)[2] for row in rows}


SENDERS = """
void send_command(int command);
void send_data(int data);
const unsigned char wave[] = {$WAVE};
static void load(void)
{
    send_command(0x32);
    for (int i = 0; i < 153; i++) send_data(wave[i]);
}
"""


def c_driver(code):
    """What is before a bar goes outside the function, which is on line 10 if there is none."""
    outside, _, inside = code.rpartition("|||")
    return fill(f"{SENDERS}{outside}void start(void) {{ load(); send_command(0x0C); {inside} }}\n")


def sends(listing):
    """C for a listing such as "01 03 00; 04"."""
    return "".join(
        f"send_{'data' if at else 'command'}(0x{byte});"
        for write in listing.split(";")
        for at, byte in enumerate(write.split())
    )


def sends_table(command, name, length):
    return f"send_command({command}); for (int i = 0; i < {length}; i++) send_data({name}[i]);"


def table(name, data):
    return f"const unsigned char {name}[] = {{{items(data)}}};\n"


SIXES = {
    0x20 + lut: bytes([levels, 9, 9, 0, 0, 2]).ljust(42, b"\0")
    for lut, levels in enumerate([0, 0x60, 0x60, 0x90, 0x90])
}


def ultrachip_driver(size, comment="", common=b""):
    """The size is sent by one function, and the LUTs by another."""
    luts = SIXES | {0x20: SIXES[0x20] + common}
    names = dict(zip(luts, UC_NAMES))
    return (
        f"/* {comment} */\n"
        + "".join(table(f"lut_{names[code]}", data) for code, data in luts.items())
        + f"void init(void) {{ {sends(f'00 3F; 82 12; 61 {size}')} }}\nvoid load(void) {{"
        + "".join(sends_table(code, f"lut_{names[code]}", len(luts[code])) for code in luts)
        + "}\n"
    )


def functions(**bodies):
    return "".join(
        f"{'static ' * name.endswith('_')}void {name.rstrip('_')}(int mode) {{ {body} }}\n"
        for name, body in bodies.items()
    )


LOAD, LOAD_OTHER = sends_table(0x32, "wave", 153), sends_table(0x32, "other", 153)
