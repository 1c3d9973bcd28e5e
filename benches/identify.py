"""Times `wakelab identify` on a million rows, plain, with decimal commas and with timestamps.

Usage: python benches/identify.py target/release/wakelab
"""

import math
import random
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

ROWS = 1_000_000
INTERVAL = 0.01
START = datetime(2024, 3, 1)


def table(times: list[str]) -> str:
    """A noisy sine and three more columns at these times, parted by semicolons."""
    noise = random.Random(1)
    lines = ["time;a;b;c;d\n"]
    for row, instant in enumerate(times):
        a = math.sin(0.0123 * row) + noise.gauss(0, 0.1)
        lines.append(f"{instant};{a:.9e};{a * a:.9e};{-a:.9e};{2 * a:.9e}\n")
    return "".join(lines)


def time_identify(name: str, content: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "signal.csv")
        file.write_text(content)
        command = [sys.argv[1], "identify", str(file), "--column", "a", "--out", f"{folder}/out"]
        start = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        print(f"{name}, {len(content) / 1e6:.0f} MB: {time.perf_counter() - start:.2f} s")


def main() -> None:
    times = [INTERVAL * row for row in range(ROWS)]
    with_seconds = table([f"{seconds:.2f}" for seconds in times])
    with_timestamps = table([str(START + timedelta(seconds=seconds)) for seconds in times])
    time_identify("plain", with_seconds.replace(";", ","))
    time_identify("commas", with_seconds.replace(".", ","))
    time_identify("timestamps", with_timestamps)


if __name__ == "__main__":
    main()
