"""Fixtures for the tests of import."""
from pathlib import Path

import pytest

from support.importing import fill


@pytest.fixture
def load(ink):
    """Writes a file and imports it. Gives the run, with .registers unless it was refused."""

    def load(name, content, *args, status=0, **options):
        Path(name).write_bytes(fill(content).encode() if isinstance(content, str) else content)
        done = ink("import", name, *args, "-o", "out.json", status=status, **options)
        if status == 0:
            done.registers = ink.registers("out.json")
        return done

    return load


@pytest.fixture
def refusal(load):
    return lambda *args, **options: load(*args, status=2, **options).err
