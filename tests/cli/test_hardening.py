"""Saves that go wrong, and other locales."""
import os
import resource
import shutil
import tempfile
from pathlib import Path

import pytest

from support.cli import EXAMPLES, run

NOBODY = 65534
EDIT = ["edit", "p.ink.json", "--all-bands", "set", "vcom=-2"]


@pytest.fixture
def saved(ink):
    shutil.copy(EXAMPLES / "uc8159.ink.json", "p.ink.json")
    return Path("p.ink.json").read_bytes()


def test_a_full_disk_leaves_the_old_file(ink, saved):
    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    said = ink(*EDIT, status=2, preexec_fn=fill_the_disk).err
    assert "cannot write p.ink.json" in said
    assert Path("p.ink.json").read_bytes() == saved and os.listdir() == ["p.ink.json"]


def test_a_read_only_folder_leaves_the_old_file(ink, saved):
    with tempfile.TemporaryDirectory() as folder:
        ink.program = shutil.copy(ink.program, folder)
        path = Path(shutil.copy("p.ink.json", folder))
        path.chmod(0o666)
        os.chmod(folder, 0o555)
        user = {"user": NOBODY} if os.geteuid() == 0 else {}
        ink.env = {
            "ASAN_OPTIONS": "detect_leaks=0"
        }  # The leak checker needs its own user's rights.
        said = ink(*EDIT, status=2, cwd=folder, **user).err
        assert "p.ink.json" in said and "Permission denied" in said
        assert path.read_bytes() == saved


@pytest.mark.parametrize("call", ["fsync", "rename"])
def test_a_kill_during_a_save_leaves_the_old_file(ink, saved, call):
    Path("kill.c").write_text(f"int raise(int);\nint {call}(void) {{ return raise(9); }}\n")
    run("gcc", "-shared", "-fPIC", "-w", "kill.c", "-o", "kill.so")
    ink.env = {"LD_PRELOAD": str(Path("kill.so").resolve())}
    ink(*EDIT, status=-9)
    assert Path("p.ink.json").read_bytes() == saved


def test_a_project_that_is_replaced_is_kept(ink, saved):
    assert "p.ink.json~" in ink("new", "--chip", "ssd1680", "-o", "p.ink.json").err
    assert Path("p.ink.json~").read_bytes() == saved


# The window and programs that use the library do call setlocale, so the command line is made to.
SET_LOCALE = """
#include <locale.h>
#include <stdlib.h>
__attribute__((constructor)) static void start(void)
{
    if (!setlocale(LC_NUMERIC, "de_DE.UTF-8") || *localeconv()->decimal_point != ',')
        abort();
}
"""


def test_numbers_are_the_same_under_a_decimal_comma(ink, example):
    Path("locale.c").write_text(SET_LOCALE)
    run("gcc", "-shared", "-fPIC", "locale.c", "-o", "locale.so")

    def results():
        ink("edit", example, "--all-bands", "set", "vcom=-1.7", "-o", "p.json")
        ink(
            "edit",
            "p.json",
            "--band",
            "room",
            "--linked",
            "passes",
            "LUT0" if "ssd" in example.name else "LUTC",
            1,
            7,
        )
        ink("band", "p.json", "cold", "--from", "-2.5")
        commands = [["info"], ["info", "--json"], ["check"], ["otp", "show"], ["estimate"]]
        commands += [["export", "--format", name] for name in ("c", "python", "csv", "svg")]
        commands += [["upload", "--port", "virtual", "--temp", "22.5"]]
        said = [ink(*command, "p.json", status=None).out for command in commands]
        ink("export", "p.json", "--format", "csv", "-o", "p.csv")
        return [Path("p.json").read_text(), ink("import", "p.csv", "-o", "-").out, *said]

    plain = results()
    assert "-1.7" in plain[0] and all(plain)
    ink.env = {"LD_PRELOAD": str(Path("locale.so").resolve())}
    assert results() == plain
