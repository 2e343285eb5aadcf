"""32 fixtures in 8 processes on one PostgreSQL ledger, when it is empty and at a million units."""
import json
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(TESTS))
from support.postgres import Server  # noqa: E402

INKBENCH, BENCH = map(os.path.abspath, sys.argv[1:3])
PROCESSES = 8
# A million rows in each of the two tables that grow.
FILL = """
INSERT INTO units (serial, user_id, result, outcome, started, attempts, first_result, barcode)
  SELECT i, 'old' || i, 'pass', 'programmed', '2020', 1, 'pass', 'P' || i
  FROM generate_series(100001, 1100000) AS i;
INSERT INTO events (token, time, event, serial)
  SELECT '0' || (i + 10000000), '2020', 'result', 100001 + i FROM generate_series(0, 999999) AS i;
CHECKPOINT
"""


def server_seconds(server):
    """The processor time of the server, with that of its ended processes."""
    pid = (server.folder / "data/postmaster.pid").read_text().split()[0]
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].split()
    return sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")


def run(server, units, pause_ms):
    """Gives each unit's serial and milliseconds, and the wall and processor ms of one."""

    def used():
        time.sleep(0.5)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) + server_seconds(server)

    command = [BENCH, "a.job.json", str(units // PROCESSES), str(pause_ms)]
    before, began = used(), time.monotonic()
    processes = [
        subprocess.Popen(
            command, stdout=subprocess.PIPE, env={**os.environ, "XDG_STATE_HOME": f"{folder}/{n}"}
        )
        for n in range(PROCESSES)
    ]
    lines = [line.split() for each in processes for line in each.communicate()[0].splitlines()]
    wall = time.monotonic() - began
    assert len(lines) == units
    serials.extend(int(serial) for serial, _ in lines)
    assert len(set(serials)) == len(serials), "a serial was issued twice"
    waits = [int(us) / 1000 for _, us in lines]
    return waits, 1000 * wall / units, 1000 * (used() - before) / units


def report(server, title):
    _, wall, processor = run(server, 960, 0)
    waits, _, _ = run(server, 160, 500)
    print(
        f"{title}: flat out, wall {wall:.1f} and processor {processor:.1f} ms a unit; "
        f"with units of 4 s, a fixture waits {statistics.median(waits):.1f} ms (median), "
        f"{max(waits):.0f} at most",
        flush=True,
    )


serials = []
with tempfile.TemporaryDirectory(dir=os.getcwd()) as folder:
    os.chdir(folder)
    os.environ["XDG_STATE_HOME"] = folder
    shutil.copy(TESTS.parent / "data/examples/ssd1680.ink.json", "p.ink.json")
    postgres = Server(fsync=True)
    try:
        uri = postgres.database()
        new = [INKBENCH, "jig", "new", "p.ink.json", "--ledger", uri, "-o", "a.job.json"]
        subprocess.run(new, check=True, stderr=subprocess.DEVNULL)
        job = json.loads(Path("a.job.json").read_text())
        Path("a.job.json").write_text(json.dumps({**job, "serials": {"first": 1, "last": 9999999}}))
        report(postgres, "empty")
        postgres.sql(uri, FILL)
        report(postgres, "a million units")
        print(f"{len(serials)} serials, none twice")
    finally:
        postgres.remove()
