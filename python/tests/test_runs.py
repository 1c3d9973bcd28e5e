"""`wakelab.run` and `wakelab.load`."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

import wakelab

EXAMPLES = Path(__file__).parents[2] / "examples"
QUICK = {
    "plant.resolution": "draft",
    "controllers": {},
    "controllers.my policy": {"kind": "constant", "action": np.float64(-0.06)},
    "evaluation": {"baselines": ["null"], "settle": 10, "average": 75},
}


def test_a_run_is_loaded_as_h5py_reads_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    summary = wakelab.run("cylinder", overrides=QUICK, jobs=2)
    run = wakelab.load("runs/cylinder-1")
    assert summary == run.summary == json.loads((run.folder / "summary.json").read_text())
    assert run.policies == ["null", "my policy"]

    folder = run.folder / "policies/my+20policy"
    fields = run.fields("my policy")
    with h5py.File(folder / "series.h5") as file:
        assert np.array_equal(run.series("my policy")["cd"], file["samples/cd"])
        assert np.array_equal(run.series("my policy", "wall")["cp"], file["wall/cp"])
    batches = [h5py.File(path) for path in sorted(folder.glob("snapshots-*.h5"))]
    assert len(batches) > 1 and np.allclose(fields["y"], batches[0]["y"])
    for name in ["time", "u", "v", "vorticity", "pressure"]:
        assert np.array_equal(fields[name], np.concatenate([batch[name] for batch in batches]))
    closed = run.fields("my policy", closed=True)
    for name in ["x", "y", "vorticity"]:
        assert np.array_equal(closed[name][..., :-1], fields[name])
        assert np.allclose(closed[name][..., -1], fields[name][..., 0])

    with pytest.raises(ValueError, match="no policy 'ora'"):
        run.series("ora")
    with pytest.raises(ValueError, match="already holds a run"):
        wakelab.run("cylinder", out=run.folder, overrides=QUICK)


def test_an_exception_has_the_commands_message(command, tmp_path):
    case = tmp_path / "case.toml"
    case.write_text("[plant]\nreynods = 100\n")
    with pytest.raises(ValueError, match="did you mean `reynolds`") as raised:
        wakelab.run(case, out=tmp_path / "run")
    refusal = command("run", case)
    assert (refusal.returncode, refusal.stderr) == (2, f"error: {raised.value}\n")
    with pytest.raises(ValueError, match="summary.json"):
        wakelab.load(tmp_path)


@pytest.mark.parametrize(
    "arguments, ending",
    [
        (["-c", "import wakelab; wakelab.run('cylinder', 'run', progress=True)"], "Interrupt\n"),
        (["-m", "wakelab", "run", "cylinder", "--out", "run"], "add --resume to go on\n"),
    ],
)
def test_ctrl_c_saves_and_stops(tmp_path, arguments, ending):
    def heed_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(
        [sys.executable, *arguments],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=heed_ctrl_c,
    ) as process:
        assert any("developing the wake: done" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        assert process.stderr.read().endswith(ending)
    assert list(tmp_path.glob("run/checkpoints/*")) and not (tmp_path / "run/run.json").exists()


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_learner_beats_the_best_constant_on_the_example_plant(tmp_path, seed):
    policies = wakelab.run(EXAMPLES / "rig.toml", tmp_path, overrides={"seed": seed})["policies"]
    # The example's drag has the slope 0.25 in the action, and the penalty is 1.
    assert policies["ora"]["action_mean"] == pytest.approx(-0.25 / 2, abs=0.02)
    assert policies["policy-iteration"]["eta"] > 2


def test_a_plant_that_raises_is_quoted(tmp_path):
    overrides = {"plant.command": [sys.executable, "-c", "input(); 1 / 0"]}
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        wakelab.run(EXAMPLES / "rig.toml", tmp_path, overrides=overrides)


def test_resuming_needs_no_saved_policy_but_the_runs_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    learned = Path(__file__).parents[2] / "tests/fixtures/format-1/lorenz"
    policy = tmp_path / "policy.json"
    policy.write_bytes((learned / "policies/q-learning/policy.json").read_bytes())
    overrides = {"controllers": {}, "controllers.saved.path": policy}
    summary = wakelab.run(learned / "case.toml", overrides=overrides)
    policy.unlink()
    assert wakelab.run(learned / "case.toml", overrides=overrides, resume=True) == summary
