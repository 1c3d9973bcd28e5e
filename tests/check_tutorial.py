"""Follows the tutorial in an empty folder, with the `wakelab` that is on the path.

Each `sh` block is run. Each `toml` block is saved under the name in its first line. Each `text`
block must have been printed, but for its numbers, which may differ by 3%. Each `rust` block must
be one of the examples.

Usage: check_tutorial.py FOLDER
"""

import math
import os
import re
import subprocess
import sys
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1]
NUMBER = r"-?\d+(?:\.\d+)?"


def is_like(expected, line):
    """Whether two lines have the same words, and nearly the same numbers."""
    if re.sub(NUMBER, "", expected).split() != re.sub(NUMBER, "", line).split():
        return False
    pairs = zip(re.findall(NUMBER, expected), re.findall(NUMBER, line), strict=False)
    return all(math.isclose(float(a), float(b), rel_tol=0.03, abs_tol=0.01) for a, b in pairs)


def main():
    folder = Path(sys.argv[1])
    folder.mkdir()
    environment = os.environ | {"WAKELAB": str(SOURCE)}
    examples = [path.read_text() for path in (SOURCE / "examples").glob("*.rs")]
    tutorial = (SOURCE / "docs/tutorial.md").read_text()
    printed = ""
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", tutorial, re.M | re.S):
        if language == "sh":
            command = ["sh", "-euc", block]
            printed = subprocess.check_output(command, cwd=folder, env=environment, text=True)
        elif language == "text":
            for expected in block.splitlines():
                assert any(is_like(expected, line) for line in printed.splitlines()), printed
        elif language == "rust":
            assert block in examples, f"this is not in examples/:\n{block}"
        else:
            name = re.match(r"# (\S+)\n", block)[1]
            (folder / name).write_text(block)
    print("The tutorial works")


if __name__ == "__main__":
    main()
