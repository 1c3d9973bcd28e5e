"""The `wakelab` command."""

import signal
import sys
from pathlib import Path

from wakelab._native import command_line


def _launcher() -> list[str]:
    """The command with which a Slurm job starts this very package, from any folder."""
    root = str(Path(__file__).absolute().parents[1])
    start = "from wakelab.__main__ import main; sys.exit(main('wakelab'))"
    return [sys.executable, "-c", f"import sys; sys.path.insert(0, {root!a}); {start}"]


def main(program: str | None = None) -> int:
    # The command catches Ctrl-C itself, where it has work to save.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return command_line(_launcher(), [program or sys.argv[0], *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main("wakelab"))
