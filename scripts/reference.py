#!/usr/bin/env python3
"""Writes the command reference from the program's own --help, so that there is one text.

Usage: reference.py INKBENCH (man | markdown). The second is docs/commands.md.
"""
import re
import subprocess
import sys
from typing import Iterator, NamedTuple


class Command(NamedTuple):
    name: str
    usage: str
    summary: str
    options: list[tuple[str, str]]
    details: str


def output(*words: str) -> str:
    return subprocess.check_output([sys.argv[1], *words], encoding="utf-8", errors="replace")


def commands() -> Iterator[Command]:
    for name in re.findall(r"^  (\S+(?: [a-z]+)?) {2,}[A-Z]", output("--help"), re.M):
        usage, summary, *rest = output(*name.split(), "--help").strip().split("\n\n")
        lists = [part for part in rest if re.match(r"\w+ Options:", part)]
        options = re.findall(r"^  (-\S+(?: --\S+)?) +(.*)", "\n".join(lists), re.M)
        yield Command(
            name,
            re.sub(r"\[OPTION\S*\]", "[OPTION...]", usage.split("\n")[1].strip()),
            summary,
            [
                (re.sub(r"(--[a-z-]+)=", r"\1 ", flag), text)
                for flag, text in options
                if "--help" not in flag
            ],
            "\n\n".join(part for part in rest if part not in lists),
        )


def exit_statuses() -> str:
    return output("--help").strip().split("\n\n")[-1]


def roff(text: str) -> str:
    escaped = text.replace("\\", r"\e").replace("-", r"\-").replace("°", r"\(de")
    return re.sub(r"^(?=[.'])", r"\\&", escaped, flags=re.M)


def man() -> Iterator[str]:
    yield f'.TH INKBENCH 1 "" "{output("--version").strip()}"'
    yield ".SH NAME\ninkbench \\- edit, check, export, upload and burn e\\-paper waveforms"
    yield '.SH SYNOPSIS\n.B inkbench\n.IR COMMAND " [" OPTION ...]\n.SH DESCRIPTION'
    yield "Results go to standard output, and messages to standard error."
    yield "All panel work is tested in emulation, and has not been tried on silicon.\n.PP"
    yield roff(exit_statuses())
    yield ".SH COMMANDS"
    for command in commands():
        yield f".SS {roff(command.usage)}\n{roff(command.summary)}."
        for flag, text in command.options:
            yield f".TP\n.B {roff(flag)}\n{roff(text)}"
        for part in command.details.split("\n\n"):
            yield f".PP\n.nf\n{roff(part)}\n.fi" if "\n  " in part else f".PP\n{roff(part)}"
    yield ".SH SEE ALSO\n.BR inkbench\\-gui (1),\nand the manual in share/doc/inkbench."


def markdown() -> Iterator[str]:
    yield "<!-- Written by `scripts/reference.py build/inkbench markdown`. Change the --help. -->"
    yield "# Commands\n\nResults go to standard output, and messages to standard error."
    yield "[Formats](formats.md) has the keys of each `--json`.\n"
    yield exit_statuses()
    for command in commands():
        yield f"\n## {command.name}\n\n{command.summary}.\n\n    {command.usage}"
        if command.options:
            yield "\n| Option | |\n|---|---|"
        for flag, text in command.options:
            yield f"| `{flag}` | {text} |"
        for part in command.details.split("\n\n"):
            lead, _, lines = part.partition(":\n  ")
            yield f"\n{lead}:\n\n    " + lines.replace("\n", "\n  ") if lines else f"\n{part}"


if __name__ == "__main__":
    lines = {"man": man, "markdown": markdown}[sys.argv[2]]()
    sys.stdout.buffer.write(("\n".join(lines) + "\n").encode())
