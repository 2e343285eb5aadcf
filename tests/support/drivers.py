"""The sample drivers, and what they send when they are really run."""
import sys
from pathlib import Path

from support.cli import SAMPLES, run, writes
from support.importing import UC, WAVE, fill, items

DRIVERS = SAMPLES / "drivers"
PLATFORM = DRIVERS / "platform"
QUICK = b"\x40" + WAVE[1:158] + b"\x2c"
GROUPS = 4
TABLES = {"QUICK": QUICK} | {
    name: UC[0x20 + lut][: 7 * GROUPS] for lut, name in enumerate(["VCOM", "WW", "BW", "WB", "BB"])
}
# Those that a driver includes, and that the recorder stands in for.
PLATFORM_HEADERS = ["DEV_Config.h", "epdif.h", "main.h", "../PanelBase.h"]

# From the datasheets: the commands that are no part of a waveform, among those the samples send.
ACTIONS = {
    "ssd1680": {0x12, 0x20, 0x24, 0x26},
    "uc8253": {0x04, 0x12, 0x13, 0x17, 0x71},
    "uc8159": set(),
}


def text_of(name):
    text = (DRIVERS / name).read_text()
    for table, data in TABLES.items():
        text = text.replace(f"${table}", items(data))
    return fill(text)


def put(name, header=True):
    """Writes the driver into the working folder, with its own header if it has one."""
    own = Path(name).with_suffix(".h").name
    for each in [name, own] if header and (DRIVERS / own).exists() else [name]:
        Path(each).write_text(text_of(each))


def sent(name, code):
    """Every (command, data) that reaches the bus when `code` calls into the file."""
    if name.endswith(".py"):
        return writes(run(sys.executable, "-B", PLATFORM / "recorder.py", name, code))
    Path("stubs/inner").mkdir(parents=True, exist_ok=True)
    for header in PLATFORM_HEADERS:
        Path("stubs/inner", header).touch()
    main = "main.c" if name.endswith(".c") else "main.cpp"
    Path(main).write_text(f'#include "recorder.h"\n#include "{name}"\nint main() {{ {code}; }}\n')
    compiler = "gcc" if name.endswith(".c") else "g++"
    run(compiler, "-w", "-I", PLATFORM, "-Istubs/inner", main, "-o", "main")
    return writes(run("./main"))


def registers(chip, all_sent):
    """The last write to each."""
    return {command: data for command, data in all_sent if command not in ACTIONS[chip]}
