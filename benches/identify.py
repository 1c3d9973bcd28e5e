"""Times `wakelab identify` on a million rows, plain and with decimal commas.

Usage: python benches/identify.py target/release/wakelab
"""

import math
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROWS = 1_000_000


def main() -> None:
    noise = random.Random(1)
    signal = (math.sin(0.0123 * row) + noise.gauss(0, 0.1) for row in range(ROWS))
    rows = (
        f"{0.01 * n:.2f};{a:.9e};{a * a:.9e};{-a:.9e};{2 * a:.9e}\n" for n, a in enumerate(signal)
    )
    text = "time;a;b;c;d\n" + "".join(rows)
    for name, content in [("plain", text.replace(";", ",")), ("commas", text.replace(".", ","))]:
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
