"""Times `wakelab identify` on a million rows, plain, with decimal commas and with timestamps.

Usage: python benches/identify.py target/release/wakelab
"""

import math
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

ROWS = 1_000_000


def main() -> None:
    noise = random.Random(1)
    signal = (math.sin(0.0123 * row) + noise.gauss(0, 0.1) for row in range(ROWS))
    cells = [f"{a:.9e};{a * a:.9e};{-a:.9e};{2 * a:.9e}\n" for a in signal]

    def table(time_of: Callable[[float], str]) -> str:
        rows = (f"{time_of(0.01 * n)};{row}" for n, row in enumerate(cells))
        return "time;a;b;c;d\n" + "".join(rows)

    text = table(lambda seconds: f"{seconds:.2f}")
    files = {
        "plain": text.replace(";", ","),
        "commas": text.replace(".", ","),
        "timestamps": table(lambda seconds: str(datetime(2024, 3, 1) + timedelta(0, seconds))),
    }
    for name, content in files.items():
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "signal.csv")
            file.write_text(content)
            start = time.perf_counter()
            command = [
                sys.argv[1],
                "identify",
                str(file),
                "--column",
                "a",
                "--out",
                f"{folder}/out",
            ]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            print(f"{name}, {len(content) / 1e6:.0f} MB: {time.perf_counter() - start:.2f} s")


if __name__ == "__main__":
    main()
