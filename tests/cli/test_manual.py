"""The manual's commands run, its links lead somewhere, and it explains every check."""
import re
import shlex
import shutil
import subprocess

import pytest

from support.cli import ROOT, run

WALK_THROUGHS = ["README.md", "docs/tuning.md", "docs/otp.md", "docs/jig.md"]
PAGES = sorted(
    str(path.relative_to(ROOT)) for path in [*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")]
)


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def commands(text):
    """Each `inkbench` line of the sh blocks, with the exit status that it promises."""
    for block in re.findall(r"^ *```sh\n(.*?)^ *```$", text, re.M | re.S):
        for line in map(str.strip, block.replace("\\\n", "").splitlines()):
            if line.startswith("inkbench "):
                promise = re.search(r"\s# exits (\d+)$", line)
                yield line, int(promise[1]) if promise else 0


@pytest.mark.parametrize("page", WALK_THROUGHS)
def test_the_commands_run_in_order(ink, page):
    shutil.copytree(ROOT / "data", "data")
    found = list(commands(read(page)))
    assert found, f"{page} has no inkbench command in an sh block"
    for line, status in found:
        # A shell runs the line, so that quotes and redirections mean what they do to a reader.
        done = subprocess.run(
            ["sh", "-c", f'inkbench() {{ {shlex.quote(ink.program)} "$@"; }}\n{line}'],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            errors="replace",
            timeout=300,
        )
        assert done.returncode == status, f"{line}\n{done.stdout[-2000:]}{done.stderr}"


def test_every_check_has_its_heading():
    ids = re.findall(r'\[INK_CHECK_\w+\] =\s*\{\s*"([^"]+)"', read("core/check/check.c"))
    assert "dc-balance" in ids
    assert sorted(re.findall(r"^## (.+)$", read("docs/checks.md"), re.M)) == sorted(ids)


@pytest.mark.parametrize("page", PAGES)
def test_relative_links_lead_to_files(page):
    prose = re.sub(r"^ *```.*?^ *```$|`[^`\n]*`", "", read(page), flags=re.M | re.S)
    targets = [link.partition("#")[0] for link in re.findall(r"\]\(([^)\s]+)", prose)]
    missing = [
        target
        for target in targets
        if target
        and not re.match(r"[a-z]+:", target)
        and not ((ROOT / page).parent / target).exists()
    ]
    assert not missing


def test_the_command_reference_is_the_programs_own(ink):
    assert run(ROOT / "scripts/reference.py", ink.program, "markdown") == read("docs/commands.md")


def test_the_first_command_works_with_no_display(ink, monkeypatch):
    for name in "DISPLAY", "WAYLAND_DISPLAY":
        monkeypatch.delenv(name, raising=False)
    # The rest of the suite is running from the build folder, so it must not be built again here.
    shutil.copytree(ROOT / "data", "data")
    shutil.copytree(ROOT / "scripts", "scripts")
    for name in "packages", "build":
        with open(f"scripts/{name}", "w") as script:
            script.write("#!/bin/sh\n")
    monkeypatch.setenv("INKBENCH_BUILD", ink.program.rpartition("/")[0])
    said = run("scripts/run")
    assert "#ifndef" in said and "BUSY measured" in said
