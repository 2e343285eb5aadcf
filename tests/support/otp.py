"""What the tests of burns share."""
import json
import re
from pathlib import Path

from support.cli import writes

ID = "49420000000000000001"
BURNS = {"ssd1680": {0x2A, 0x30, 0x36, 0x38}, "uc8253": {0xA0, 0xA1}, "uc8159": set()}


def build(ink, project, *options):
    ink("otp", "build", project, *options, "-o", "image.bin")
    return Path("image.bin").read_bytes()


def burn(ink, project, panel, *options, status=0):
    """Gives the JSON report, with what was sent and said."""
    args = ["--port", panel.port, "--yes", "--json", "--trace", "t.regs", *options]
    done = ink("otp", "burn", project, *args, status=status)
    trace = Path("t.regs").read_text()
    return {**json.loads(done.out), "trace": trace, "sent": writes(trace), "err": done.err}


def harmless(report, chip):
    sent = {command for command, _ in report["sent"]}
    return not sent & BURNS[chip] and not re.search("VPP on|# flash (06|02|20)", report["trace"])
