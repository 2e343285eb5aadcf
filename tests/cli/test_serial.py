"""The installed command line, libserialport, a terminal, the firmware, its pins and a panel."""
import binascii
import os
import pty
import shutil
import signal
import tempfile
import threading
import tty
from pathlib import Path

import pytest

from support.cli import EXAMPLES, run

SSD = EXAMPLES / "ssd1680.ink.json"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    root = tmp_path_factory.mktemp("installed")
    run(
        "meson",
        "install",
        "-C",
        os.environ["INKBENCH_BUILD_ROOT"],
        "--no-rebuild",
        "--destdir",
        root,
    )
    return root


@pytest.mark.parametrize("wires", [4, 3])
def test_bytes_arrive_and_reads_come_back(ink, board, installed, example, wires):
    chip = example.name.split(".")[0]
    ink.program = str(next(installed.glob("**/bin/inkbench")))
    assert len(list(installed.glob("**/firmware/*.hex"))) == 2
    ink("new", "--chip", chip, "-o", "p")
    adapter = board(chip, wires=wires, mhz=8 if (chip, wires) == ("uc8253", 3) else 16)
    port = ["--port", adapter.port, *(["--three-wire"] if wires == 3 else [])]

    assert "ATmega328P" in ink("identify", "p", *port).out
    assert ink("temperature", "p", *port).out == "23 °C\n"
    timing = ink.json("upload", "p", *port, *(["--verify"] if chip == "ssd1680" else []))
    assert timing["measured_ms"] == pytest.approx(timing["predicted_ms"], abs=10)

    report = adapter.stop()
    for command, data in ink.registers("p").items():
        assert bytes.fromhex(report["registers"][f"{command:02X}"]) == data
    assert report["frames"] == ink.json("info", "p")["bands"][0]["frames"]
    assert (report["complaints"], report["overruns"], report["bad_pin_states"]) == ([], 0, 0)
    assert not report["supply"] and report["vpp_raises"] == 0


def test_a_bootloader_is_waited_out(ink, board):
    assert "ATmega328P" in ink("identify", SSD, "--port", board("ssd1680", boot_ms=300).port).out


def test_the_wrong_number_of_wires_is_named(ink, board):
    adapter = board("uc8253", wires=3)
    assert (
        "BS pin"
        in ink(
            "upload",
            EXAMPLES / "uc8253.ink.json",
            "--band",
            "warm",
            "--port",
            adapter.port,
            status=3,
        ).err
    )


def test_a_port_has_one_owner_and_unplugging_is_noticed(ink, board):
    adapter = board("uc8159")
    first = ink.start(
        "upload", EXAMPLES / "uc8159.ink.json", "--band", "cold", "--port", adapter.port, "--log"
    )
    next(line for line in first.stderr if line.startswith("12:"))
    first.send_signal(signal.SIGSTOP)
    assert "in use by another program" in ink("identify", SSD, "--port", adapter.port, status=3).err
    adapter.process.kill()
    adapter.process.wait()
    first.send_signal(signal.SIGCONT)
    assert "unplugged" in first.communicate()[1] and first.returncode == 3


def test_missing_and_forbidden_ports_have_remedies(ink, board):
    assert "no such port" in ink("identify", SSD, "--port", "/dev/ttyNOTHING", status=3).err
    assert "no such port" in ink("identify", SSD, "--port", "usb:NOTHING", status=3).err
    assert "not a serial port" in ink("identify", SSD, "--port", SSD, status=3).err
    port = board("ssd1680").port
    os.chmod(port, 0)
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        ink.program = shutil.copy(ink.program, folder)
        ink.env = {}
        done = ink(
            "identify",
            "--chip",
            "ssd1680",
            "--port",
            port,
            status=3,
            cwd="/",
            **({"user": 65534} if os.geteuid() == 0 else {}),
        )
    assert "no permission" in done.err and "dialout" in done.err


def stuff(frame):
    frame += binascii.crc_hqx(frame, 0xFFFF).to_bytes(2, "big")
    return b"".join(bytes([len(part) + 1]) + part for part in frame.split(b"\0")) + b"\0"


def unstuff(wire):
    parts = []
    while wire:
        parts.append(wire[1 : wire[0]])
        wire = wire[wire[0] :]
    return b"\0".join(parts)


def newer_adapter(request):
    """An adapter written from docs/protocol.md alone, which claims version 2."""
    frame = unstuff(request.strip(b"\0").split(b"\0")[0])
    hello = b"INKB\x02" + frame[3:5] + bytes([248, 0, 1, 0, 0])
    return stuff(bytes([frame[0], 0, len(hello)]) + hello)


@pytest.mark.parametrize(
    "answer, message",
    [
        (lambda request: b"Temperature: 21.5\r\n", "not running the Inkbench firmware"),
        (newer_adapter, "speaks protocol version 2"),
    ],
    ids=["another sketch", "another version"],
)
def test_other_firmware_is_told_apart(ink, board, answer, message):
    ours, theirs = pty.openpty()
    tty.setraw(theirs)

    def serve():
        try:
            while True:
                os.write(ours, answer(os.read(ours, 100)))
        except OSError:
            pass

    threading.Thread(target=serve, daemon=True).start()
    assert message in ink("identify", SSD, "--port", os.ttyname(theirs), status=3).err
    os.close(theirs)


def test_ports_lists_usb_identity_and_a_serial_number_picks_one(ink, board):
    device = Path("devices/usb1/1-1")
    (device / "1-1:1.0/ttyUSB7").mkdir(parents=True)
    (device / "1-1:1.0/ttyUSB7/device").symlink_to("..")
    for name, value in dict(
        busnum=1,
        devnum=4,
        idVendor="0403",
        idProduct="6001",
        product="FT232R",
        manufacturer="FTDI",
        serial="A5069RR4",
    ).items():
        (device / name).write_text(f"{value}\n")
    for link, target in [
        ("tty/ttyUSB7", f"../{device}/1-1:1.0/ttyUSB7"),
        ("dev/ttyUSB7", board("ssd1680").port),
    ]:
        Path(link).parent.mkdir()
        Path(link).symlink_to(target)
    ink.env["SHIM_SYS"] = os.path.abspath("tty")

    [port] = ink.json("ports")
    assert (port["path"], port["usb_id"], port["usb_serial"]) == (
        "/dev/ttyUSB7",
        "0403:6001",
        "A5069RR4",
    )
    assert "usb:A5069RR4" in ink("ports").out
    assert "ATmega328P" in ink("identify", SSD, "--port", "usb:A5069RR4").out
