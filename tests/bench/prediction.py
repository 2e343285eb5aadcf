"""The parts of a refresh's predicted time, and where each published measurement falls among them.

An author may have timed the LUT alone or a whole refresh, so the prediction is a range."""
import json
import os
import subprocess
import sys
from pathlib import Path

if not os.environ.get("INKBENCH_REFERENCE"):
    print("INKBENCH_REFERENCE is not set")
    sys.exit(77)

corpus = Path(os.environ["INKBENCH_REFERENCE"]) / "corpus"
print(f"{'Milliseconds':36}   LUT  Tail    Up  Down         Range  Published")
for entry in json.loads((corpus / "index.json").read_text()):
    if "measured_ms" in entry:
        how = ["--chip", entry["chip"], "--mode", entry["mode"], "-o", "-"]
        command = [sys.argv[1], "import", corpus / entry["file"], *how]
        project = subprocess.run(command, capture_output=True, check=True).stdout
        info = subprocess.check_output([sys.argv[1], "info", "/dev/stdin", "--json"], input=project)
        (band,) = json.loads(info)["bands"]
        parts = [band[f"{part}_ms"] for part in ("duration", "tail", "power_up", "power_down")]
        measured = entry["measured_ms"]
        print(
            f"{entry['file']:36}{''.join(f'{ms:6.0f}' for ms in parts)}"
            f"{parts[0]:6.0f} to {sum(parts):4.0f}{measured:7} = LUT {measured - parts[0]:+4.0f},",
            "within" if parts[0] <= measured <= sum(parts) else "OUTSIDE",
        )
