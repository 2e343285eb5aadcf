"""What the tests of the programs share."""
import json
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "data" / "examples"
SAMPLES = ROOT / "tests" / "samples"
REFERENCE = Path(os.environ["INKBENCH_REFERENCE"]) if os.environ.get("INKBENCH_REFERENCE") else None
STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Werror"]


class Cli:
    def __init__(self, program):
        self.program = program
        self.env = {}

    def start(self, *args, **options):
        return subprocess.Popen(
            [self.program, *map(str, args)],
            env={**os.environ, **self.env},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            **options,
        )

    def __call__(self, *args, status=0, stdin=b"", **options):
        """Runs a command, checks its exit status, and gives .out and .err as text."""
        done = subprocess.run(
            [self.program, *map(str, args)],
            input=stdin,
            capture_output=True,
            env={**os.environ, **self.env},
            timeout=300,
            **options,
        )
        done.out = done.stdout.decode(errors="replace")
        done.err = done.stderr.decode(errors="replace")
        assert status is None or done.returncode == status, done.out[-2000:] + done.err
        return done

    def json(self, *args, status=0):
        return json.loads(self(*args, "--json", status=status).out)

    def registers(self, project, *choice):
        return dict(writes(self("export", project, "--format", "regs", *choice).out))

    def findings(self, project):
        return self.json("check", project, status=None)["findings"]


def writes(listing):
    """The (command, data) of each line of a register listing."""
    lines = (line.partition("#")[0].partition(":") for line in listing.splitlines())
    return [(int(command, 16), bytes.fromhex(data)) for command, colon, data in lines if colon]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def compiled(header, body, compiler=("gcc", "-std=c99")):
    """Builds a program around a header, allowing no warning, and gives what it prints."""
    Path("main.c").write_text(
        f'#include "{header}"\n#include "{header}"\n#include <stdio.h>\n'
        f"int main(void)\n{{\n{body}\nreturn 0;\n}}\n"
    )
    run(*compiler, *STRICT, "main.c", "-o", "main")
    return run("./main")


def with_mode(registers, chip, mode):
    """A band's registers, and the update value or PSR without which its LUTs would not run."""
    if chip == "ssd1680":
        return {**registers, 0x22: b"\xcf" if mode == "diff" else b"\xc7"}
    psr = b"\xef\x80" if chip == "uc8159" else b"\xef\x8d" if mode == "bwr" else b"\xff\x8d"
    return {0x00: psr, **registers}


def header_writes(header, band=0, prefix="epd"):
    """What firmware would send for a band of an exported header."""
    return dict(
        writes(
            compiled(
                header,
                f"""
        const {prefix}_band_t *band = &{prefix}_bands[{band}];
        for (int i = 0; i < band->write_count; i++) {{
            printf("\\n%02X:", band->writes[i].command);
            for (int n = 0; n < band->writes[i].size; n++)
                printf(" %02X", band->writes[i].data[n]);
        }}""",
            )
        )
    )


class Panel:
    """A virtual panel's file."""

    def __init__(self, chip, memory=None, name="panel.json", **conditions):
        self.chip, self.path, self.port = chip, Path(name), f"virtual:{name}"
        lines = {f"{at:05X}": data.hex() for at, data in (memory or {}).items()}
        start = {"format": "inkbench-virtual-panel", "version": 1, "chip": chip, "memory": lines}
        self.path.write_text(json.dumps({**start, **conditions}))

    def set(self, **conditions):
        self.path.write_text(json.dumps({**json.loads(self.path.read_text()), **conditions}))

    def memory(self):
        size, blank = {"ssd1680": (5854, 0), "uc8253": (8192, 255), "uc8159": (131072, 255)}[
            self.chip
        ]
        memory = bytearray([blank]) * size
        for at, line in json.loads(self.path.read_text())["memory"].items():
            data = bytes.fromhex(line)
            memory[int(at, 16) : int(at, 16) + len(data)] = data
        return bytes(memory)
