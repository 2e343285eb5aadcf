"""Predicted BUSY time against what the authors of the reference waveforms measured on panels."""
import json
import os
import subprocess
import sys
from pathlib import Path

if not os.environ.get("INKBENCH_REFERENCE"):
    print("INKBENCH_REFERENCE is not set")
    sys.exit(77)

corpus = Path(os.environ["INKBENCH_REFERENCE"]) / "corpus"
for entry in json.loads((corpus / "index.json").read_text()):
    if "measured_ms" in entry:
        how = ["--chip", entry["chip"], "--mode", entry["mode"], "-o", "-"]
        command = [sys.argv[1], "import", corpus / entry["file"], *how]
        project = subprocess.run(command, capture_output=True, check=True).stdout
        info = subprocess.check_output([sys.argv[1], "info", "/dev/stdin", "--json"], input=project)
        (band,) = json.loads(info)["bands"]
        print(
            f"{entry['file']:40} LUT {band['duration_ms']:6.0f}, predicted {band['busy_ms']:6.0f}, "
            f"measured {entry['measured_ms']:6} ms"
        )
