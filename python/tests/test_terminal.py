"""The command on a terminal, which the Rust tests cannot give it."""

import contextlib
import json
import os
import pty
import subprocess
import sys
from pathlib import Path

import pytest

RIG = Path(__file__).parents[2] / "examples/rig.toml"
# These tests need the rig to run, but no learner and no search for ORA.
BRIEF = [RIG, "--set", "controllers={}", "--set", "evaluation.baselines=['null']"]


def run_on_terminal(folder, kind, arguments, launcher=()):
    """Runs the command with standard error on a terminal. Returns its status and all it showed."""
    screen, terminal = pty.openpty()
    process = subprocess.Popen(
        [*launcher, sys.executable, "-m", "wakelab", "run", *arguments],
        cwd=folder,
        env=os.environ | {"TERM": kind},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=terminal,
    )
    os.close(terminal)
    shown = b""
    # Linux ends a terminal's output with an error.
    with contextlib.suppress(OSError):
        while more := os.read(screen, 4096):
            shown += more
    os.close(screen)
    return process.wait(), shown.decode()


@pytest.mark.parametrize("kind", ["xterm", "dumb"])
def test_notes_are_shown_on_any_terminal(tmp_path, kind):
    status, shown = run_on_terminal(tmp_path, kind, BRIEF)
    assert status == 0 and "starts the program" in shown
    assert ("\x1b[" in shown) == (kind == "xterm")


@pytest.mark.parametrize("launcher, status", [([], 1), (["nohup"], 0)])
def test_a_hangup_closes_the_rig_unless_under_nohup(tmp_path, launcher, status):
    script = 'kill -HUP $PPID; tee "$0" | "$1" rig.py'
    plant = ["sh", "-c", script, str(tmp_path / "requests"), sys.executable]
    arguments = [*BRIEF, "--set", f"plant.command={json.dumps(plant)}"]
    assert run_on_terminal(tmp_path, "xterm", arguments, launcher)[0] == status
    assert (tmp_path / "requests").read_text().endswith('{"op":"close"}\n')
