#!/usr/bin/python3
"""arduino-library.py FOLDER ZIP NAME=FILE...: lays the Arduino library out in FOLDER, with each
FILE at NAME within it, and packs that as the Arduino IDE and PlatformIO take it."""
import shutil
import sys
import zipfile
from pathlib import Path


def main(folder: Path, archive: str, members: list[str]) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    with zipfile.ZipFile(archive, "w") as packed:
        for member in members:
            name, _, source = member.partition("=")
            content = Path(source).read_bytes()
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
            # With no time of its own, the archive is the same at each build.
            entry = zipfile.ZipInfo(f"{folder.name}/{name}")
            entry.external_attr = 0o100644 << 16
            packed.writestr(entry, content, zipfile.ZIP_DEFLATED)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], sys.argv[3:])
