"""How fast the program imports large drivers, and in how much memory. Usage: import.py INKBENCH

Time is the processor time of the whole command, at its best of several runs.
"""
import json
import importlib
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
MB = 1_000_000
GOAL_MB_PER_S = 20
GOAL_TIMES_THE_FILE = 10
RUNS = 7
INDEX = Path(__file__).resolve().parents[1] / "samples" / "inputs" / "index.json"
LUT = bytes.fromhex(json.loads(INDEX.read_text())[0]["registers"]["32"])

C_PANEL = """
/******************************************************************************
 * Panel @N: its registers, its tables and a picture
 ******************************************************************************/
#define PANEL@N_WIDTH 122
#define PANEL@N_BYTES ((PANEL@N_WIDTH + 7) / 8)
#if PANEL@N_WIDTH > 100
static const uint8_t panel@N_lut[153] PROGMEM = {
@LUT};
#endif
static const uint8_t panel@N_picture[] PROGMEM = {
@PICTURE};
"""
C_FUNCTION = """
// Sends a part of the picture, and waits for the panel.
void Panel@N::write_window(const uint8_t *image, uint16_t x, uint16_t y, uint16_t height)
{
    send_command(0x44); // the window's columns
    send_data((x >> 3) & 0xFF);
    for (uint16_t row = 0; row < height; row++) {
        for (int column = 0; column < PANEL@N_BYTES; column++)
            send_data(image[column + row * PANEL@N_BYTES]);
    }
    if (!wait_until_idle("write_window", 500))
        this->failed = true;
}
"""
PYTHON_PANEL = """
class Panel@N:
    '''Its registers, its tables and a picture.'''
    WIDTH = 122
    panel@N_lut = [
@LUT]
    panel@N_picture = bytes([
@PICTURE])
"""
PYTHON_FUNCTION = """
    # Sends a part of the picture, and waits for the panel.
    def write_window(self, image, x, y, height):
        self.send_command(0x44)  # the window's columns
        self.send_data((x >> 3) & 0xFF)
        for row in range(0, height):
            for column in range(0, self.row_bytes):
                self.send_data(image[column + row * self.row_bytes])
        if not self.wait_until_idle("write_window", 500):
            self.failed = True
"""

# A child's peak memory starts at its parent's, so a small program stands between.
MEASURE = ["/usr/bin/time", "--format", "%M"]


def rows(data):
    lines = (data[at:][:12] for at in range(0, len(data), 12))
    return "".join("    " + " ".join(f"0x{b:02X}," for b in line) + "\n" for line in lines)


def driver(panel, function, size):
    """About half of it is code, and half is tables."""
    part = (panel + function * 10).replace("@LUT", rows(LUT))
    part = part.replace("@PICTURE", rows(random.Random(1).randbytes(600)))
    return "".join(part.replace("@N", str(n)) for n in range(size // len(part) + 1))


def measure(program, path):
    command = [program, "import", path, "--array", "panel0_lut", "-o", f"{path}.json"]
    seconds = []
    for _ in range(RUNS):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        done = subprocess.run([*MEASURE, *command], capture_output=True, check=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        seconds.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return min(seconds), int(done.stderr.split()[-1]) * 1024


def slowest_refusal(program, folder):
    sys.path[:0] = [str(TESTS), str(TESTS / "cli")]
    tests = importlib.import_module("test_import_limits")
    times = {}
    for name, make in tests.OVER_LIMIT.items():
        path = Path(folder) / name
        path.write_text(make())
        began = time.monotonic()
        command = [program, "import", path, "-o", "-"]
        done = subprocess.run(command, capture_output=True, preexec_fn=tests.cap_memory)
        times[name] = time.monotonic() - began
        assert done.returncode == 2
        path.unlink()
    name = max(times, key=times.get)
    print(f"The slowest of {len(times)} refusals under 256 MB: {name}, {times[name]:.2f} s")
    return times[name]


def main(program, folder):
    missed = False
    for suffix, *parts in ("cpp", C_PANEL, C_FUNCTION), ("py", PYTHON_PANEL, PYTHON_FUNCTION):
        path = Path(folder) / f"driver.{suffix}"
        path.write_text(driver(*parts, 0))
        _, small = measure(program, path)
        print(f"{suffix:3} one panel {small / MB:5.1f} MB at peak, which is the program's own")
        for size in 1, 10:
            length = path.write_text(driver(*parts, size * MB))
            seconds, peak = measure(program, path)
            speed = length / MB / seconds
            met = speed >= GOAL_MB_PER_S and peak - small < GOAL_TIMES_THE_FILE * length
            missed |= not met
            print(
                f"{suffix:3} {size:3} MB  {peak / MB:5.1f} MB at peak,"
                f" {(peak - small) / length:.1f} times the file above that;"
                f" {seconds * 1000:4.0f} ms, {speed:5.1f} MB/s{'' if met else '  MISSED'}"
            )
    print(f"Goals: {GOAL_MB_PER_S} MB/s, and memory under {GOAL_TIMES_THE_FILE} times the file")
    return slowest_refusal(program, folder) >= 1 or missed


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(sys.argv[1], scratch))
