"""The installed command line, libserialport, a terminal, the firmware, its pins and a panel."""
import binascii
import errno
import fcntl
import os
import pty
import shutil
import signal
import tempfile
import threading
import tty
from pathlib import Path

import pytest

from support.cli import EXAMPLES, Panel, run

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


@pytest.mark.skipif("SKETCH" not in os.environ, reason="built without arduino-builder")
def test_a_first_refresh_through_the_sketch(ink, board, installed):
    assert len(list(installed.glob("**/arduino/Inkbench.zip"))) == 1
    assert len(list(installed.glob("**/arduino/Inkbench/library.properties"))) == 1
    panel = Panel("ssd1680", faults=["fixed-supply", "reset-cuts-supply"])
    adapter = board("ssd1680", panel=panel.path, firmware="SKETCH")
    port = ["--port", adapter.port]
    assert "Waveshare Uno shield" in ink("selftest", *port, "--quick").out
    ink("new", "--chip", "ssd1680", "--mode", "diff", "-o", "p")
    ink("upload", "p", *port, "--verify", "--pattern", "text")
    assert "has no VPP" in ink("otp", "burn", SSD, *port, "--yes", status=4).err
    report = adapter.stop()
    assert bytes.fromhex(report["registers"]["32"]) == ink.registers("p")[0x32]
    assert (report["complaints"], report["overruns"], report["bad_pin_states"]) == ([], 0, 0)


def test_a_rate_can_be_fixed_and_the_port_is_set_up_for_an_ftdi(ink, board):
    adapter = board("ssd1680")
    ink.env["SHIM_LOG"] = "asked"
    assert "115200" in ink("identify", SSD, "--port", adapter.port, "--baud", 9600, status=2).err
    assert "500000 baud" in ink("identify", SSD, "--port", adapter.port, "--baud", 500000).out
    assert adapter.stop()["baud"] == 500000
    assert Path("asked").read_text() == "low latency\n"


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


def is_exclusive(port):
    """Root may open such a terminal all the same, and can then ask."""
    tiocgexcl = 0x80045440
    try:
        with open(os.open(port, os.O_RDWR | os.O_NOCTTY), "rb", 0) as terminal:
            return any(fcntl.ioctl(terminal, tiocgexcl, bytes(4)))
    except OSError as error:
        return error.errno == errno.EBUSY


def test_a_port_has_one_owner_and_unplugging_is_noticed(ink, board):
    adapter = board("uc8159")
    first = ink.start(
        "upload", EXAMPLES / "uc8159.ink.json", "--band", "cold", "--port", adapter.port, "--log"
    )
    next(line for line in first.stderr if line.startswith("12:"))
    first.send_signal(signal.SIGSTOP)
    assert is_exclusive(adapter.port)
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


def plug_in(ink, number, usb_id, terminal=None, serial=None):
    """Builds a USB bridge in the folder that stands in for /sys and /dev."""
    device = Path(f"devices/usb1/1-{number}")
    interface, name = device / f"1-{number}:1.0", f"ttyUSB{number}"
    interface.mkdir(parents=True)
    vendor, product = usb_id.split(":")
    facts = dict(busnum=1, devnum=number, idVendor=vendor, idProduct=product, serial=serial)
    for key, value in facts.items():
        if value:
            (device / key).write_text(f"{value}\n")
    links = {f"sys/bus/usb/devices/{path.name}": path.resolve() for path in (device, interface)}
    if terminal:
        (interface / name).mkdir()
        (interface / name / "device").symlink_to("..")
        links[f"tty/{name}"] = f"../{interface}/{name}"
        links[f"dev/{name}"] = terminal
        links[f"dev/serial/by-path/pci-usb-0:{number}:1.0-port0"] = f"../../{name}"
    Path("tty").mkdir(exist_ok=True)
    for link, target in links.items():
        Path(link).parent.mkdir(parents=True, exist_ok=True)
        Path(link).symlink_to(target)
    ink.env["SHIM_SYS"] = os.path.abspath("tty")


def test_ports_lists_usb_identity_and_a_serial_number_picks_one(ink, board):
    plug_in(ink, 7, "0403:6001", board("ssd1680").port, "A5069RR4")
    [port] = ink.json("ports")
    assert (port["path"], port["usb_id"], port["usb_serial"]) == (
        "/dev/ttyUSB7",
        "0403:6001",
        "A5069RR4",
    )
    listed = ink("ports")
    assert "usb:A5069RR4" in listed.out and "brltty" not in listed.err
    assert "ATmega328P" in ink("identify", SSD, "--port", "usb:A5069RR4").out


def test_two_bridges_with_no_serial_number_are_told_apart_by_socket(ink, board):
    plug_in(ink, 1, "1a86:7523", board("ssd1680").port)
    plug_in(ink, 2, "1a86:7523", board("ssd1680", mhz=8).port)
    names = [port["by_path"] for port in ink.json("ports")]
    assert names == [f"/dev/serial/by-path/pci-usb-0:{number}:1.0-port0" for number in (1, 2)]
    assert names[1] in ink("ports").out
    assert "8 MHz" in ink("identify", SSD, "--port", names[1]).out


def test_brltty_is_named_where_a_bridge_has_lost_its_port(ink, board):
    plug_in(ink, 1, "046d:c077")
    assert "brltty" not in ink("identify", SSD, "--port", "/dev/ttyUSB0", status=3).err
    plug_in(ink, 2, "1a86:7523")
    said = ink("identify", SSD, "--port", "/dev/ttyUSB0", status=3).err
    assert "CH340" in said and "brltty" in said and "brltty" in ink("ports").err


def test_a_system_with_no_list_of_terminals_has_no_ports(ink, board):
    ink.env["SHIM_SYS"] = os.path.abspath("absent")
    assert ink.json("ports") == []
