"""How fast the program imports a capture of 200 MB, and in how much memory.

Usage: capture.py INKBENCH. Time is the processor time of the whole command.
"""
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from support.capturing import NUMBERED, Bus  # noqa: E402
from support.importing import SSD  # noqa: E402

MB = 1_000_000
SIZE = 200 * MB
GOAL_S = 10
GOAL_BYTES = 100 * MB


def write_capture(path, form, picture_bytes):
    """One refresh again and again, each a second later, on channels without names."""
    bus = Bus()
    bus.reset()
    bus.send_all([(0x12, b""), *SSD.items(), (0x24, random.Random(1).randbytes(picture_bytes))])
    bus.send_all([(0x22, b"\xc7"), (0x20, b"")])
    bus.wait(300)
    bus.samples = [(time + 10**9, levels) for time, levels in bus.samples]
    if form == "vcd":
        header, _, body = bus.vcd(NUMBERED).partition("\n#")
        body = f"\n#{body}".rstrip().replace("\n#1", "\n#@")
    else:
        header, _, body = bus.csv(NUMBERED).partition("\n")
        body = f"\n{body}".rstrip().replace("\n1.", "\n@.")
    count = SIZE // len(body) + 1
    with path.open("w") as file:
        file.write(header)
        for second in range(1, count + 1):
            file.write(body.replace("@", str(second)))
    return count


def main(program, folder):
    missed = False
    for form, picture_bytes in ("vcd", 4000), ("vcd", 1), ("csv", 4000):
        path, project = Path(folder) / f"capture.{form}", Path(folder) / "p.json"
        count = write_capture(path, form, picture_bytes)
        command = [program, "import", path, "--refresh", str(count), "-o", project]
        done = subprocess.run(
            ["/usr/bin/time", "--format", "%U %S %M", *command], capture_output=True, check=True
        )
        assert json.loads(project.read_text())["chip"] == "ssd1680"
        user, system, peak_kb = map(float, done.stderr.split()[-3:])
        met = user + system < GOAL_S and peak_kb * 1024 < GOAL_BYTES
        missed |= not met
        print(
            f"{form} {path.stat().st_size / MB:.0f} MB, {count:4} refreshes:"
            f" {user + system:.1f} s, {peak_kb * 1024 / MB:.0f} MB{'' if met else '  MISSED'}"
        )
        path.unlink()
    print(f"Goals: {GOAL_S} s and {GOAL_BYTES // MB} MB")
    return missed


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(sys.argv[1], scratch))
