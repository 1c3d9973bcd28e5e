"""Controllers that are written in Python, and the linear model that they can be designed on."""

import _thread
import json
import signal
import threading

import control
import h5py
import numpy as np
import pytest

import wakelab

QUICK = {
    "plant.reynolds": 100,
    "plant.resolution": "draft",
    "sensors.noise": 0.01,
    "controllers": {},
    "controllers.pid": {"p": 0.02, "delay": 1.5},
    "evaluation": {"baselines": ["null"], "settle": 20, "average": 25},
    "output.snapshots": False,
}


def delayed(observation):
    """The law of the PID in `QUICK`. Its delay is four samples, and the actions end at ±0.1."""
    return [0.02 * observation[4] / 0.1]


class Model:
    """What wakelab uses of a Stable-Baselines3 model."""

    resets = 0

    def reset(self):
        self.resets += 1

    def predict(self, observation, deterministic=False):
        assert deterministic and observation.dtype == np.float32
        return np.array(delayed(observation)), None


def test_a_function_and_a_model_are_evaluated_as_the_pid_with_their_law(tmp_path):
    agents = {"function": delayed, "model": Model()}
    summary = wakelab.run("cylinder-lqg", tmp_path, overrides=QUICK, controllers=agents, history=5)
    pid = summary["policies"]["pid"]
    assert abs(pid["drag_reduction"]) > 0.01 and agents["model"].resets == 1
    for name in agents:
        for field in ["cost", "cd", "cl_rms", "drag_reduction", "action_rms", "power_spent"]:
            assert summary["policies"][name][field] == pytest.approx(pid[field], rel=1e-3)

    del agents["function"]
    with pytest.raises(ValueError, match="history=5"):
        wakelab.verify(tmp_path, controllers=agents)
    tested = wakelab.verify(tmp_path, controllers=agents, history=5)
    assert tested["untested"] == ["function"] and agents["model"].resets == 10
    finer = [tested["policies"][name]["finer"]["cd"] for name in ["model", "pid"]]
    assert finer[0] == pytest.approx(finer[1], rel=1e-3)


def test_a_bad_controller_fails_alone_with_its_traceback(tmp_path):
    def broken(observation):
        raise LookupError("no such gain")

    agents = {"broken": broken, "nan": lambda _: [np.nan], "wide": lambda _: [0.0, 0.0]}
    with pytest.raises(RuntimeError, match="no such gain"):
        wakelab.run("cylinder-lqg", tmp_path, overrides=QUICK, controllers=agents)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert list(summary["policies"]) == ["null", "pid"] and set(summary["failures"]) == set(agents)
    assert "Traceback" in summary["failures"]["broken"]
    assert "in broken" in (tmp_path / "report.html").read_text()
    with pytest.raises(TypeError, match="not a function"):
        wakelab.run("cylinder-lqg", tmp_path / "other", controllers={"number": 3})


@pytest.fixture
def heeded_ctrl_c():
    """Makes Ctrl-C raise, since a shell's background job starts with that signal ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_stops_a_controller_and_the_run_goes_on_later(tmp_path, heeded_ctrl_c):
    calls = []

    def impatient(observation):
        calls.append(None)
        if len(calls) == 20:
            _thread.interrupt_main()
        return delayed(observation)

    long = {**QUICK, "evaluation.average": 1000}
    arguments = {"overrides": long, "controllers": {"mine": impatient}, "history": 5}
    with pytest.raises(KeyboardInterrupt):
        wakelab.run("cylinder-lqg", tmp_path, **arguments)
    assert not (tmp_path / "summary.json").exists()
    policies = wakelab.run("cylinder-lqg", tmp_path, resume=True, **arguments)["policies"]
    assert policies["mine"]["cd"] == pytest.approx(policies["pid"]["cd"], rel=1e-3)


def test_python_control_finds_the_linear_models_poles_and_impulse_response(command, tmp_path):
    # The model is compared only with its own steady flow, so a coarse grid will do.
    coarse = "stability={modes=1, rings=40, angles=72, outer_radius=40}"
    flags = ["--set", "plant.resolution=draft", "--set", coarse]
    done = command("linearise", "cylinder-lqg", *flags, "--out", "model")
    assert done.returncode == 0, done.stderr
    run = wakelab.load(tmp_path / "model")
    model = run.linear_model()
    with h5py.File(run.folder / "linear-model.h5") as file:
        assert all(np.array_equal(file[name], model[name]) for name in "ABCD")
        assert file["interval"][0] == model["interval"]
        system = control.ss(*(file[name][()] for name in [*"ABCD", "dt"]))
    assert system.dt == model["interval"]

    leading = np.log(max(system.poles(), key=abs)) / model["interval"]
    for stored in [run.summary["poles"][0], run.summary["eigenvalues"][0]]:
        assert leading.real == pytest.approx(stored["growth_rate"], abs=1e-3)
        assert abs(leading.imag) == pytest.approx(stored["angular_frequency"], rel=1e-3)
    test = json.loads((run.folder / "linear-model.json").read_text())["test"]
    predicted = control.forced_response(system, inputs=np.ravel(test["inputs"])).outputs[1:]
    solver = np.ravel(test["outputs"])[:-1]
    assert np.linalg.norm(predicted - solver) < 0.02 * np.linalg.norm(solver)


LORENZ = {"controllers": {}, "evaluation": {"baselines": [], "starts": 2}}


def test_an_agent_alone_runs_on_the_callers_thread(tmp_path):
    local, seen = threading.local(), set()
    local.gain = 0.1

    def agent(observation):
        seen.add(threading.get_ident())
        return int(local.gain * observation[0] < 0)

    summary = wakelab.run("lorenz", tmp_path, overrides=LORENZ, controllers={"mine": agent})
    assert list(summary["policies"]) == ["mine"] and seen == {threading.get_ident()}


def test_ctrl_c_leaves_an_agent_that_blocks(tmp_path, heeded_ctrl_c):
    def blocked(observation):
        threading.Timer(0.1, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
        assert threading.Event().wait(60), "Ctrl-C did not end the wait"

    with pytest.raises(KeyboardInterrupt):
        wakelab.run("lorenz", tmp_path, overrides=LORENZ, controllers={"mine": blocked})
