#!/usr/bin/python3
"""Checks the includes of the files named on the command line: none points up a layer, and no
sibling folders depend on each other in a circle."""
import graphlib
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

# Lowest first. The folders of one layer do not know each other.
LAYERS = [
    ["core"],
    ["lutformats"],
    ["otp"],
    ["app/adapter"],
    ["app/virtual"],
    ["app/cli", "app/gui", "app/library"],
    ["tests"],
]

Include = tuple[str, Path, Path]  # the place, the file and what it includes


def includes(paths: list[str]) -> Iterator[Include]:
    for path in paths:
        for number, line in enumerate(Path(path).read_text(encoding="utf-8").splitlines(), 1):
            match = re.match(r'#\s*include\s+"(?!data/)([^"]*/[^"]*)"', line)
            if match:
                yield f"{path}:{number}", Path(path), Path(match[1])


def home(path: Path) -> tuple[int, str]:
    for rank, folders in enumerate(LAYERS):
        for folder in folders:
            if path.is_relative_to(folder):
                return rank, folder
    sys.exit(f"{path} is in no layer; include by the whole path, or add its folder to LAYERS")


def upward(found: list[Include]) -> Iterator[str]:
    for place, source, target in found:
        if home(target) != home(source) and home(target)[0] >= home(source)[0]:
            yield f"{place}: {home(source)[1]} may not include from {home(target)[1]}"


def circles(found: list[Include]) -> Iterator[str]:
    needs: dict[Path, dict[Path, str]] = defaultdict(dict)
    for place, source, target in found:
        for depth, (ours, theirs) in enumerate(zip(source.parent.parts, target.parent.parts), 1):
            if ours != theirs:
                needs[Path(*source.parts[:depth])].setdefault(Path(*target.parts[:depth]), place)
                break
    try:
        graphlib.TopologicalSorter(needs).prepare()
    except graphlib.CycleError as error:
        circle = error.args[1][::-1]
        for folder, needed in zip(circle, circle[1:]):
            yield f"{needs[folder][needed]}: {folder} needs {needed}, in a circle"


def main() -> int:
    found = list(includes(sys.argv[1:]))
    faults = [*upward(found), *circles(found)]
    print(*faults, sep="\n", end="\n" if faults else "", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
