"""Writes a fuzz target's first inputs, from our own samples and exports.

Usage: seeds.py INKBENCH TARGET FOLDER. Each target is a function here that yields bytes.
"""
import importlib
import json
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = sorted((ROOT / "data" / "examples").glob("*.ink.json"))
# Longer inputs only slow the search.
LONGEST_SOURCE = 6000


def output(*command, stdin=b""):
    return subprocess.run(command, input=stdin, capture_output=True).stdout


def exports(*formats):
    for example in EXAMPLES:
        band = json.loads(example.read_text())["bands"][0]["name"]
        for name in formats:
            yield output(sys.argv[1], "export", example, "--format", name, "--band", band)


def samples(*suffixes):
    for path in sorted((ROOT / "tests" / "samples").rglob("*")):
        if path.suffix[1:] in suffixes:
            yield path.read_bytes()


def records(*frames):
    """See fuzz_next_frame."""
    return b"".join(bytes([0, kind, len(payload)]) + payload for kind, payload in frames)


def seed_source():
    yield from samples("c", "h", "cpp", "cxx", "py", "rs", "go", "overlay")
    for text in exports("c", "python", "rust", "zephyr", "adafruit"):
        if len(text) < LONGEST_SOURCE:
            yield text
    sys.path[:0] = [str(ROOT / "tests"), str(ROOT / "tests" / "cli")]
    tests = importlib.import_module("test_import_source")
    for _, text, *_ in tests.LUT_FORMS + tests.DOUBTFUL:
        yield tests.fill(text).replace("0x00", "0").encode()
    yield (tests.C_PRELUDE + "char a[] = {" + ",".join(tests.C_EXPRESSIONS) + "};").encode()
    yield tests.BRANCHES.encode()


def seed_follow():
    sys.path[:0] = [str(ROOT / "tests"), str(ROOT / "tests" / "cli")]
    tests = importlib.import_module("test_import_follow")
    for name, calls, *_ in tests.RUNS:
        text = tests.drivers.text_of(name).replace("0x00", "0")
        header = Path(name).with_suffix(".h").name
        if (tests.drivers.DRIVERS / header).exists():
            text = tests.drivers.text_of(header) + text
        yield f"{'#' if name.endswith('.py') else '//'} {calls}\n{text}".encode()
    # These do without a LUT, which would take most of the time.
    for code in tests.C_SETTINGS:
        outside, _, inside = code.rpartition("|||")
        yield f"// f\n{outside}void f(int m) {{ send_command(1); {inside} }}".encode()
    for code in tests.PYTHON_SETTINGS:
        yield "\n ".join(["# f\ndef f(m):", "send_command(1)", *code.splitlines()]).encode()


def seed_hex():
    yield from samples("txt", "bin")
    yield from exports("ihex")
    for binary in exports("bin"):
        for tool in ["xxd"], ["xxd", "-p"], ["hexdump", "-C"]:
            yield output(*tool, stdin=binary)


def seed_capture():
    sys.path[:0] = [str(ROOT / "tests")]
    capturing = importlib.import_module("support.capturing")
    writes = [(0x00, b"\xff"), (0x20, bytes([1, 2, 3, 4, 5, 1, 1])), (0x12, b"")]
    for wires in 3, 4:
        bus = capturing.Bus(wires, busy_high=False)
        bus.reset()
        bus.send_all(writes)
        bus.wait(5)
        yield from (bus.vcd().encode(), bus.csv(capturing.NUMBERED).encode())
    yield b"; CSV by libsigrok 0.5.2\n; Channels (2/8): A, B\n; Samplerate: 2 MHz\n0,1\n1,1\n"
    for each in writes, [(0x12, b""), (0x44, b"\0\x0f"), (0x32, bytes(range(153))), (0x20, b"")]:
        words = ((min(at, 1), byte) for c, data in each for at, byte in enumerate([c, *data]))
        yield b"\0" + b"".join(map(bytes, words))


def seed_csv():
    for text in exports("csv"):
        short = b"".join(text.splitlines(keepends=True)[:14])
        yield from (text, short, b"Title\n" + short.replace(b",", b";"))


def seed_listing():
    yield from samples("regs")
    yield from exports("regs")


def seed_project():
    for example in EXAMPLES:
        project = json.loads(example.read_text())
        yield example.read_bytes()
        yield json.dumps({**project, "bands": project["bands"][:1]}).encode()


def seed_job():
    for path in sorted((ROOT / "data" / "examples").glob("*.job.json")):
        job = json.loads(path.read_text())
        yield path.read_bytes()
        yield json.dumps({**job, "expected_batch": {"user_id": "49"}, "mode": "bw"}).encode()


def seed_image():
    """See image.c."""
    for number, chip in enumerate(["uc8159", "uc8253", "ssd1680"]):
        example = ROOT / "data" / "examples" / f"{chip}.ink.json"
        image = output(sys.argv[1], "otp", "build", example, "-o", "-")
        runs = [(at, image[at : at + 32]) for at in range(0, len(image), 32)]
        used = [
            at.to_bytes(2, "little") + bytes([len(run)]) + run
            for at, run in runs
            if len(set(run)) > 1
        ]
        for choices in 0, 4, 24:
            yield bytes([number + choices]) + b"".join(used[:60] + used[60:][-6:])


def seed_engine():
    hello, configure, power, reset, command = range(1, 6)
    start = [(hello, b"ab"), (configure, b"\0"), (power, b"\1"), (reset, b"\x0a\x0a")]
    for chip, listing in enumerate(exports("regs")):
        lines = bytes.decode(listing).replace(":", "").splitlines()
        writes = [(command, bytes.fromhex(line)[:200]) for line in lines]
        yield bytes([chip]) + records(*start, *writes)
        for op in range(1, 13):
            yield bytes([chip]) + records(*start, *((op, b"\1" * n) for n in range(7)))


def seed_link():
    hello = b"INKB\1\x25\xf4\xf8\xe8\3\x1f\0seed"
    yield records((0, hello), *((0, bytes(9 if i % 40 == 3 else 0)) for i in range(80)))


if __name__ == "__main__":
    folder = Path(sys.argv[3])
    folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(globals()[f"seed_{sys.argv[2]}"]()):
        (folder / f"seed-{number:03}").write_bytes(seed)
