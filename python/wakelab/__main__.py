"""The `wakelab` command."""

import signal
import sys

from wakelab._native import command_line


def main(program: str | None = None) -> int:
    # The command catches Ctrl-C itself, where it has work to save.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return command_line([program or sys.argv[0], *sys.argv[1:]])


if __name__ == "__main__":
    import sysconfig

    # Slurm's jobs need a program to start, which this file is not.
    sys.exit(main(f"{sysconfig.get_path('scripts')}/wakelab"))
