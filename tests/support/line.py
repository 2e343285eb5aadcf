"""Jobs for the tests of the jig."""
import json
import shutil
import time
from pathlib import Path

from support.cli import EXAMPLES, SAMPLES

LABEL = {"source": "label", "min_volts": -2, "max_volts": -1}


def job(chip="ssd1680", name="line/a.job.json", **changes):
    Path(name).parent.mkdir(exist_ok=True)
    shutil.copy(EXAMPLES / f"{chip}.ink.json", Path(name).parent)
    text = {
        **json.loads((EXAMPLES / f"{chip}.job.json").read_text()),
        "ledger": "units.db",
        **changes,
    }
    Path(name).write_text(
        json.dumps({key: value for key, value in text.items() if value is not None})
    )
    return name


def job_with_no_id(ink, ledger="units.db", **changes):
    """It burns an SSD1680's version alone, in one pulse."""
    project = SAMPLES / "version-1/ssd1680.ink.json"
    ink("jig", "new", project, "--ledger", ledger, "-o", "a.job.json")
    change("a.job.json", blocks=["version"], user_id=None, **changes)
    return "a.job.json"


def run(ink, name, *ports, count=1, **options):
    counted = ["--count", count] if count else []
    return ink("jig", "run", name, "--port", *ports, *counted, "--yes", **options)


def log(ink, name):
    return ink.json("jig", "log", name)


def events(ink, name, *choice):
    return ink.json("jig", "log", name, "--events", *choice)


def change(name, **changes):
    Path(name).write_text(json.dumps({**json.loads(Path(name).read_text()), **changes}))


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
