"""Opens every HDF5 file under a folder with h5py, and checks what it holds.

Usage: check_hdf5.py FOLDER [--old]

With --old, text need not be readable from C, which that of release 0.1.0 is not.
"""

import csv
import ctypes
import json
import sys
import tomllib
from pathlib import Path

import h5py
import numpy as np


def hann_window(length):
    return np.sin(np.pi * (np.arange(length) + 0.5) / length) ** 2


def check_snapshots(file):
    time, radius, theta = file["time"][:], file["r"][:], file["theta"][:]
    assert radius[0] == 0.5 and np.all(np.diff(radius) > 0) and np.all(np.diff(time) > 0)
    assert np.allclose(file["x"][:] + 1j * file["y"][:], np.outer(radius, np.exp(1j * theta)))
    for name in ("u", "v", "vorticity", "pressure"):
        assert file[name].shape == (len(time), len(radius), len(theta))
        assert [axis[0].name for axis in file[name].dims] == ["/time", "/r", "/theta"]

    velocity = file["u"][:] + 1j * file["v"][:]
    assert np.allclose(np.abs(velocity[:, -1]), 1, atol=0.05), "the free stream"
    if "body_u" in file:
        velocity -= (file["body_u"][:] + 1j * file["body_v"][:])[:, None, None]
    polar = velocity * np.exp(-1j * theta)
    assert np.ptp(polar.imag[:, 0], axis=1).max() < 1e-4, "no slip"
    flux = polar.real.mean(axis=2) * radius
    assert np.ptp(flux, axis=1).max() < 1e-4, "the same flux through every ring"
    assert np.all(file["pressure"][:, 0].max(axis=1) > 0.5), "a stagnation point"


def check_series(file, path):
    samples = file["samples"]
    with path.with_suffix(".csv").open(newline="") as text:
        rows = list(csv.DictReader(text))
    for name, column in samples.items():
        assert column[:].tolist() == [float(row[name]) for row in rows], name

    run = path.parents[2]
    if "cd" in samples and (run / "summary.json").exists():
        drag = file.get("slices", samples)["cd"][:].reshape(len(rows), -1)
        assert np.allclose(drag.mean(axis=1), samples["cd"], rtol=1e-12, atol=0)
        drag = drag[json.loads((run / "run.json").read_text())["first_averaged"] :].ravel()
        summary = json.loads((run / "summary.json").read_text())["policies"][file.attrs["policy"]]
        assert abs(np.average(drag, weights=hann_window(len(drag))) - summary["cd"]) < 1e-12


def check_statistics(file, path):
    """Computes the stresses again from the snapshots, with NumPy, and compares them."""
    batches = [h5py.File(batch) for batch in sorted(path.parent.glob("snapshots-*.h5"))]
    if "body_u" in batches[0]:
        # A moving body's statistics are on another grid. Far out on it, the stream must be steady.
        assert np.allclose(file["mean_u"][-1], 1, atol=0.05) and file["stress_vv"][-1].max() < 1e-4
        return
    u, v = (np.concatenate([batch[name] for batch in batches]).astype(float) for name in "uv")
    window = hann_window(len(u))
    du, dv = (field - np.average(field, axis=0, weights=window) for field in (u, v))
    for name, product in {"uu": du * du, "vv": dv * dv, "uv": du * dv}.items():
        expected = np.average(product, axis=0, weights=window)
        assert np.allclose(file[f"stress_{name}"], expected, atol=1e-6), name

    if "pod1_u" in file:
        check_pod(file, json.loads(path.with_name("modes.json").read_text()), u, v)
    else:
        assert max(np.abs(du).max(), np.abs(dv).max()) < 1e-3, "only a steady flow has no modes"


def check_pod(file, modes, u, v):
    """Computes the POD of the velocity again, with NumPy, and compares it."""
    radius = file["r"][:]
    edges = np.concatenate([radius[:1], (radius[1:] + radius[:-1]) / 2, radius[-1:]])
    area = (np.pi * np.diff(edges**2) / u.shape[2])[:, None]
    root_area = np.sqrt(area * (radius <= modes.get("radius", np.inf))[:, None])
    velocity = np.stack([u, v], axis=1)[-modes["snapshots"] :]
    # The stream's own velocity, which is the mean over the outermost ring, is taken out.
    velocity -= velocity[:, :, -1:].mean(axis=3, keepdims=True)
    data = (velocity * root_area).reshape(-1, 2 * u[0].size)
    _, sizes, shapes = np.linalg.svd(data - data.mean(axis=0), full_matrices=False)
    assert np.allclose([mode["energy"] for mode in modes["pod"][:6]], sizes[:6] ** 2 / len(data))
    first = np.stack([file["pod1_u"], file["pod1_v"]]) * root_area
    assert abs(abs(first.ravel() @ shapes[0]) - 1) < 1e-5
    if "radius" in modes:
        assert np.allclose(file["cell_area"], area) and len(file["time"]) == len(data)
        projected = (data - data.mean(axis=0)) @ first.ravel()
        assert np.allclose(file["pod1_coefficient"], projected, atol=1e-5)


def check_dataset(name, item):
    if isinstance(item, h5py.Dataset):
        assert item.attrs["units"] and np.isfinite(item[...]).all(), name


def check_text_as_c_reads_it(name, item):
    """Reads each text attribute as a C program would, since h5py's usual way forgives more.

    That is with H5Aread, into a variable-length UTF-8 H5T_C_S1.
    """
    c_string = h5py.h5t.C_S1.copy()
    c_string.set_size(h5py.h5t.VARIABLE)
    c_string.set_cset(h5py.h5t.CSET_UTF8)
    for key, text in item.attrs.items():
        if isinstance(text, str):
            pointer = np.zeros((), np.uintp)
            item.attrs.get_id(key).read(pointer, mtype=c_string)
            assert ctypes.string_at(int(pointer)).decode() == text, (name, key)


def main():
    paths = sorted(Path(sys.argv[1]).rglob("*.h5"))
    assert paths, "no HDF5 file"
    for path in paths:
        with h5py.File(path) as file:
            assert file.attrs["format"] == 1 and file.attrs["wakelab"]
            assert "signal" in file or "plant" in tomllib.loads(file.attrs["case"])
            file.visititems(check_dataset)
            if "--old" not in sys.argv:
                check_text_as_c_reads_it("/", file)
                file.visititems(check_text_as_c_reads_it)
            if file.attrs["content"] == "snapshots":
                check_snapshots(file)
            elif path.name == "series.h5":
                check_series(file, path)
            elif path.name == "statistics.h5":
                check_statistics(file, path)
    print(f"{len(paths)} HDF5 files are sound")


if __name__ == "__main__":
    main()
