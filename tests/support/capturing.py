"""A panel's bus as a logic analyser sees it, and the files that analysers write of it."""
from pathlib import Path

from support.cli import run

NAMES = {"sck": "SCK", "sda": "MOSI", "dc": "DC", "cs": "CS", "busy": "BUSY", "rst": "RST"}
NUMBERED = {
    signal: f"Channel {number}"
    for number, signal in enumerate(["rst", "cs", "sda", "busy", "sck", "dc"])
}


class Bus:
    """Records the pins while a test plays the firmware. Times are in nanoseconds.

    CS is released after each "byte" or each "command", or is "tied" low. `idle` is the clock's
    level at rest, and with `dc_rests_high` DC is raised again after each command.
    """

    def __init__(self, wires=4, cs="byte", idle=0, busy_high=True, dc_rests_high=False):
        self.wires, self.cs, self.idle, self.dc_rests_high = wires, cs, idle, dc_rests_high
        self.busy_level, self.half, self.time = int(busy_high), 500, 0
        self.levels = {"sck": idle, "sda": 0, "dc": 0, "cs": int(cs != "tied"), "rst": 1}
        self.levels["busy"] = 1 - self.busy_level
        self.samples = [(0, dict(self.levels))]

    def set(self, after=None, **levels):
        self.time += self.half if after is None else after
        self.levels.update(levels)
        self.samples.append((self.time, dict(self.levels)))

    def bits(self, bits):
        for bit in bits:
            self.set(sck=0, sda=int(bit))
            self.set(sck=1)
        self.set(sck=self.idle)

    def word(self, is_data, bits):
        if self.wires == 4:
            self.set(dc=is_data)
        self.set(cs=0)
        self.bits(f"{is_data}{bits}" if self.wires == 3 else bits)
        self.set(cs=int(self.cs == "byte"), dc=self.levels["dc"] | self.dc_rests_high)

    def send(self, command, data=b""):
        for place, byte in enumerate([command, *data]):
            self.word(int(place > 0), f"{byte:08b}")
        self.set(cs=int(self.cs != "tied"))

    def send_all(self, writes):
        for command, data in writes:
            self.send(command, data)

    def wait(self, ms):
        self.set(after=20_000, busy=self.busy_level)
        self.set(after=ms * 1_000_000, busy=1 - self.busy_level)

    def reset(self):
        self.set(after=1_000_000, rst=0)
        self.set(after=2_000_000, rst=1)
        self.set(after=1_000_000)

    def sampled(self, period):
        """As an analyser sees it that looks only this often."""
        seen = {-(-time // period) * period: levels for time, levels in self.samples}
        self.samples = list(seen.items())

    def vcd(self, names=NAMES):
        """Saleae's manner: a change a line, and no spaces in names."""
        ids = {signal: chr(33 + number) for number, signal in enumerate(names)}
        lines = ["$timescale 1 ns $end", "$scope module top $end"]
        lines += [f"$var wire 1 {ids[s]} {names[s].replace(' ', '_')} $end" for s in names]
        lines += ["$upscope $end", "$enddefinitions $end"]
        last = {}
        for time, levels in self.samples:
            changes = [f"{levels[s]}{ids[s]}" for s in names if levels[s] != last.get(s)]
            lines += [f"#{time}", *changes] if changes else []
            last = levels
        return "\n".join([*lines, f"#{self.samples[-1][0] + 1000}", ""])

    def csv(self, names=NAMES, heading="Time [s]", between=",", time=lambda ns: f"{ns / 1e9:.9f}"):
        rows = [[heading, *names.values()]]
        rows += [[time(ns), *(str(levels[s]) for s in names)] for ns, levels in self.samples]
        return "".join(between.join(row) + "\n" for row in rows)


def sigrok(text, *arguments):
    """Runs sigrok-cli on a VCD of ours, at 4 MHz and with long rests shortened."""
    Path("judged.vcd").write_text(text)
    reader = "vcd:downsample=250:compress=400"
    return run("sigrok-cli", "-I", reader, "-i", "judged.vcd", *arguments)


def judged(bus):
    """The (command, data) that sigrok's SPI decoder finds."""

    def words(line, size):
        select = "" if bus.cs == "tied" else ":cs=CS"
        decoder = f"spi:clk=SCK:mosi={line}{select}:wordsize={size}:cpol={bus.idle}:cpha={bus.idle}"
        output = sigrok(bus.vcd(), "-P", decoder, "-A", "spi=mosi-data")
        return [int(line.split()[-1], 16) for line in output.splitlines()]

    if bus.wires == 3:
        pairs = [divmod(word, 256) for word in words("MOSI", 9)]
    else:
        pairs = [(dc & 1, byte) for dc, byte in zip(words("DC", 8), words("MOSI", 8))]
    writes = []
    for is_data, byte in pairs:
        if is_data:
            writes[-1][1].append(byte)
        else:
            writes.append((byte, bytearray()))
    return [(command, bytes(data)) for command, data in writes]
