"""The jig's host time over 10,000 units, and its throughput with real-time panels."""
import json
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from datetime import datetime
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "data" / "examples"
UNITS = 10000


def run(chip, processes, fixtures, count, *options):
    """Gives the wall and processor seconds, and the times at which the units finished."""
    with tempfile.TemporaryDirectory(dir=".") as folder:
        for path in EXAMPLES.glob(f"{chip}.*.json"):
            shutil.copy(path, folder)
        job = f"{folder}/{chip}.job.json"
        command = [sys.argv[1], "jig", "run", job, "--port", *["virtual"] * fixtures]
        command += ["--count", str(count // processes), "--yes", *options]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        used = -sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        wall = -time.monotonic()
        for process in [subprocess.Popen(command, **quiet) for _ in range(processes)]:
            assert process.wait() == 0
        wall += time.monotonic()
        used += sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        units = json.loads(subprocess.check_output([sys.argv[1], "jig", "log", job, "--json"]))
    assert len({unit["user_id"] for unit in units if unit["result"] == "pass"}) == count
    ends = sorted(datetime.fromisoformat(unit["finished"][:-1]).timestamp() for unit in units)
    return wall, used, ends


print(f"{UNITS} units, two processes of four fixtures; ms a unit")
for chip in "ssd1680", "uc8253", "uc8159":
    wall, used, ends = run(chip, 2, 4, UNITS)
    tenth = UNITS // 10
    first, last = (ends[tenth] - ends[0]) / tenth, (ends[-1] - ends[-1 - tenth]) / tenth
    print(
        f"{chip:8} wall {wall / UNITS * 1000:5.2f}, processor {used / UNITS * 1000:5.2f}; "
        f"first tenth {first * 1000:5.2f}, last tenth {last * 1000:5.2f}",
        flush=True,
    )

one, eight = (3 * n / run("ssd1680", 1, n, 3 * n, "--real-time")[0] for n in (1, 8))
print(f"real time: {1 / one:.2f} s a unit; 8 fixtures give {eight / one:.2f} times the throughput")
