"""Only the chips' own folders name a chip, and every list of chips is the table's."""
import json
import re

import pytest

from support.cli import EXAMPLES, ROOT, run

CHIP = re.compile(r"(?<![a-z])(?:uc8\d{3}|ssd1\d{3})[a-d]?(?![a-z\d])", re.I)
MAKER = re.compile(r"ultrachip|solomon", re.I)
OWN_FOLDERS = {"chips", "panels", "examples"}
# A command line in help or in scripts/run, the path of a chip's own file, or a value in the header.
EXAMPLE = re.compile(r'"  inkbench |--example \w+$|(chips|examples)/[\w.-]+|Such as "\w+"')
# The first three are the product's subject, and the rest their siblings.
WITH_EXAMPLES = 3
# These cannot ask the program, so the test below holds them to it.
LISTS = [
    "data/desktop/inkbench-gui.1",
    "data/desktop/org.inkbench.Inkbench.metainfo.xml",
    "data/schemas/panel.schema.json",
    "data/schemas/project.schema.json",
]


@pytest.fixture
def chips(ink):
    said = ink("new", "--chip", "none", "-o", "p", status=2).err
    return said.partition("the chips are ")[2].strip().split(", ")


def test_no_code_outside_the_chips_folders_names_one():
    found = [
        f"{name}:{number}: {line.strip()}"
        for folder in ("app", "core", "data", "lutformats", "otp", "scripts")
        for path in sorted((ROOT / folder).rglob("*"))
        for name in [path.relative_to(ROOT)]
        if path.is_file() and path.suffix != ".pyc"
        if not OWN_FOLDERS & set(name.parts) and str(name) not in LISTS
        for number, line in enumerate(path.read_text(errors="replace").splitlines(), 1)
        if (CHIP.search(line) or MAKER.search(line)) and not EXAMPLE.search(line)
    ]
    assert not found, "\n".join(found)


@pytest.mark.parametrize("name", LISTS)
def test_a_fixed_list_is_the_tables(chips, name):
    expected = chips if "schema" in name else chips[:WITH_EXAMPLES]
    assert CHIP.findall((ROOT / name).read_text().lower()) == expected


def test_help_and_completion_offer_every_chip(ink, chips):
    for command in "import", "identify", "new-panel":
        assert re.search(f"--chip=CHIP .*{', '.join(chips)}\n", ink(command, "--help").out)
    script = 'source "$0"; _inkbench_values "$1" --chip'
    offered = run("bash", "-c", script, ROOT / "data/completion/inkbench", ink.program)
    assert offered.split() == chips


def test_every_chip_but_the_siblings_has_its_examples(chips):
    for chip in chips[:WITH_EXAMPLES]:
        assert json.loads((EXAMPLES / f"{chip}.ink.json").read_text())["chip"] == chip
        assert f"examples/{chip}.ink.json" in (ROOT / "data/data.gresource.xml").read_text()
