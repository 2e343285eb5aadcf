"""Runs a driver's calls, and prints a register listing of what reaches the bus.

Usage: recorder.py DRIVER CODE
"""
import runpy
import sys
import types
from unittest.mock import MagicMock

DC = 25
state = types.SimpleNamespace(dc=0, polls=0)


def record(data):
    for byte in data:
        print(f" {byte:02X}" if state.dc else f"\n{byte:02X}:", end="")


def write_pin(number, level):
    state.dc = level if number == DC else state.dc


def read_pin(_):
    state.polls += 1
    return state.polls // 2 % 2


class Pin:
    IN = OUT = PULL_UP = 0

    def __init__(self, number, *_):
        self.number = number

    def init(self, *_, value=0):
        write_pin(self.number, value)

    def value(self, *level):
        return write_pin(self.number, *level) if level else read_pin(self.number)

    __call__ = value


bus = MagicMock(write=record)
board = MagicMock(DC_PIN=DC, digital_write=write_pin, digital_read=read_pin)
board.spi_writebyte = board.spi_writebyte2 = record
board.module_init.return_value = 0
sys.modules.update(
    epdconfig=board,
    machine=MagicMock(Pin=Pin, SPI=lambda *_: bus),
    micropython=MagicMock(const=int),
    framebuf=MagicMock(FrameBuffer=type("FrameBuffer", (), {"__init__": lambda *_: None})),
    utime=MagicMock(ticks_ms=int, ticks_diff=lambda a, b: a - b),
)
exec(sys.argv[2], {**runpy.run_path(sys.argv[1]), "Pin": Pin, "bus": bus, "DC": DC})
