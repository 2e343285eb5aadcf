"""In the styles of MicroPython: pins that are called, a base class, and a constructor that sends."""
from machine import Pin, SPI
from micropython import const
import framebuf
import struct
import utime

_WRITE_LUT = const(0x32)
FULL = bytearray([$WAVE])


class Bus(framebuf.FrameBuffer):
    def __init__(self, width: int, height: int = 296) -> None:
        self.spi = SPI(1)
        self.dc = Pin(25)
        self.dc.init(self.dc.OUT, value=0)
        self.busy = Pin(13, Pin.IN, Pin.PULL_UP)
        self._size = width, height
        self.buffer = bytearray(height * width // 8)
        self._one = bytearray(1)
        super().__init__(self.buffer, width, height, framebuf.MONO_HLSB)

    @property
    def rows(self):
        return self._size[1]

    def _command(self, command, data=None):
        self.dc(0)
        self._one[0] = command
        self.spi.write(self._one)
        if data is not None:
            self.dc.value(1)
            for self._one[0] in [data] if isinstance(data, int) else data:
                self.spi.write(self._one)

    def wait(self):
        start = utime.ticks_ms()
        while self.busy.value():
            if utime.ticks_diff(utime.ticks_ms(), start) > 5000:
                raise OSError(f"busy since {start}")


class Portrait(Bus):
    """The panel upright."""

    def __init__(self):
        super().__init__(128)
        self.init()

    def init(self, lut=FULL):
        self._command(0x12)
        self.wait()
        self._command(0x01, struct.pack("<HB", self.rows - 1, 0))
        self._command(0x44, data=bytes((0, self._size[0] // 8 - 1)))
        self._command(0x26, self.buffer)
        self.load(memoryview(lut))

    def load(self, lut):
        at = 0
        for command, length in zip(b"\x32\x3f\x03\x04\x2c", [153, 1, 1, 3, 1]):
            self._command(command, lut[at : at + length])
            at += length

    def hurry(self):
        lut = FULL[:]
        lut[144:150] = [rate + 0x11 for rate in lut[144:150] if 0 <= rate < 0xEE]
        lut[-1] = round(1.25 * 40)
        try:
            self.load(lut)
        finally:
            self._command(0x3C, 0x80)


if __name__ == "__main__":
    Portrait().load(None)
