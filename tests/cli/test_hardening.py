"""Saves that go wrong or meet another, and other locales."""
import os
import resource
import shutil
import signal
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


# Each changes an SSD1680 project, whose path takes the place of {}.
CHANGES = [
    "edit {} --all-bands set vcom=-1.7",
    "band {} room --rename hall",
    "derive {} --band room --factor 1.4 --name arctic --from -40 --to -30",
    "project {} --rate 7=62.5",
    "estimate {} --fit-darken 1:90,2:70,4:35,8:8",
    "import room.bin --into {} --band copy --from 70 --to 80",
    "measure-rate {} --port virtual --code 7",
    "balance {} --band room",
]
WRITERS = [
    *CHANGES,
    "new --chip ssd1680",
    "import room.bin --chip ssd1680",
    "capture --chip ssd1680 --port virtual-factory --from 20 --to 21",
    "export {} --format c",
    "otp build {} --mode bw",
    "otp read --chip ssd1680 --port virtual",
    "jig new {} --mode bw",
]


def name_of(command):
    return command.split(" {}")[0].split(" --")[0]


@pytest.fixture
def source(ink):
    """A project that each of the commands has work to do on."""
    ink("export", EXAMPLES / "ssd1680.ink.json", *"--band room --format bin -o room.bin".split())
    ink("edit", EXAMPLES / "ssd1680.ink.json", *"--band room frames LUT0 1 1 60 -o s".split())
    return "s"


@pytest.mark.parametrize("command", WRITERS, ids=name_of)
def test_a_project_that_is_replaced_is_kept(ink, saved, source, command):
    words = [*command.format(source).split(), "-o", "p.ink.json"]
    os.chmod("p.ink.json", 0o600)
    assert "kept as p.ink.json~" in ink(*words).err
    assert Path("p.ink.json").read_bytes() != saved

    # The same result again leaves the backup alone.
    assert "kept as" not in ink(*words).err
    assert Path("p.ink.json~").read_bytes() == saved
    assert os.stat("p.ink.json~").st_mode & 0o777 == 0o600


def test_a_change_in_place_leaves_no_backup(ink, saved):
    os.symlink("p.ink.json", "link")
    ink(*EDIT, "-o", "link")
    assert Path("p.ink.json").read_bytes() != saved
    assert sorted(os.listdir()) == ["link", "p.ink.json"]


@pytest.mark.parametrize("command", ["import", "project"])
def test_a_backup_that_is_the_input_stays(ink, saved, command):
    ink("new", "--chip", "ssd1680", "-o", "p.ink.json")
    newer = Path("p.ink.json").read_bytes()
    assert "kept as p.ink.json~~" in ink(command, "p.ink.json~", "-o", "p.ink.json").err
    assert Path("p.ink.json~").read_bytes() == saved
    assert Path("p.ink.json~~").read_bytes() == newer


def test_a_backup_is_not_written_through_a_link(ink, saved):
    Path("other").write_text("mine")
    os.symlink("other", "p.ink.json~")
    ink("new", "--chip", "ssd1680", "-o", "p.ink.json")
    assert Path("other").read_text() == "mine" and Path("p.ink.json~~").read_bytes() == saved


def test_a_file_that_cannot_be_kept_is_not_replaced(ink, saved):
    name = "p" * os.pathconf(".", "PC_NAME_MAX")
    os.rename("p.ink.json", name)
    said = ink("export", EXAMPLES / "uc8253.ink.json", "--format", "c", "-o", name, status=2).err
    assert "no backup" in said and Path(name).read_bytes() == saved


STOP_BEFORE_SAVING = """
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
int rename(const char *from, const char *to)
{
    raise(SIGSTOP);
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}
"""


def overlap(ink, first, second):
    """Runs the second command while the first has read its project and not yet replaced it."""
    Path("stop.c").write_text(STOP_BEFORE_SAVING)
    run("gcc", "-shared", "-fPIC", "stop.c", "-o", "stop.so")
    ink.env = {"LD_PRELOAD": str(Path("stop.so").resolve())}
    with ink.start(*first) as stopped:
        assert os.WIFSTOPPED(os.waitpid(stopped.pid, os.WUNTRACED)[1])
        ink.env = {}
        with ink.start(*second) as other:
            for line in other.stderr:
                if "waiting for another program" in line:
                    break
            stopped.send_signal(signal.SIGCONT)
            for process in (stopped, other):
                said = process.communicate()[1]
                assert process.returncode == 0, said


@pytest.mark.parametrize("command", CHANGES, ids=name_of)
def test_two_changes_at_once_are_both_made(ink, source, command):
    def pair(path):
        in_place = ["-o", path] if command.startswith("balance") else []
        return ["project", path, "--notes", "mine"], command.format(path).split() + in_place

    shutil.copy(source, "in-turn")
    seen = {Path("in-turn").read_text()}
    for words in pair("in-turn"):
        ink(*words)
        seen.add(Path("in-turn").read_text())
    assert len(seen) == 3

    overlap(ink, *pair(source))
    assert Path(source).read_text() == Path("in-turn").read_text()


def test_a_change_that_is_being_saved_goes_into_the_backup(ink, saved):
    overlap(
        ink,
        ["project", "p.ink.json", "--notes", "mine"],
        ["new", "--chip", "ssd1680", "-o", "p.ink.json"],
    )
    assert '"mine"' in Path("p.ink.json~").read_text()
    assert ink.json("info", "p.ink.json")["chip"] == "ssd1680"


def test_a_slow_import_holds_up_nobody_and_notices_another_chip(ink, source):
    os.mkfifo("slow.bin")
    with ink.start("import", "slow.bin", "--into", source, "--band", "late") as slow:
        with open("slow.bin", "wb") as pipe:
            ink("new", "--chip", "uc8253", "-o", source)
            pipe.write(Path("room.bin").read_bytes())
        assert "meanwhile become a project for the UC8253" in slow.communicate()[1]
    assert slow.returncode == 2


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
