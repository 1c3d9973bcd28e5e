import subprocess
import sysconfig
from pathlib import Path

import pytest


@pytest.fixture
def command(tmp_path):
    """Runs the command that pip installed, in an empty folder."""

    def run(*arguments):
        program = Path(sysconfig.get_path("scripts")) / "wakelab"
        return subprocess.run([program, *arguments], cwd=tmp_path, capture_output=True, text=True)

    return run
