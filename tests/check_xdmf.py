"""Opens every XDMF index under a folder with VTK, and compares it with what h5py reads.

Usage: check_xdmf.py FOLDER
"""

import sys
from collections import Counter
from pathlib import Path

import h5py
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline
from vtkmodules.vtkIOXdmf2 import vtkXdmfReader


def check_mesh(grid, batch, index):
    points = vtk_to_numpy(grid.GetPoints().GetData())
    centre = [batch[f"body_{axis}"][index] if "body_x" in batch else 0 for axis in "xy"]
    expected = [batch["x"][:].ravel(), batch["y"][:].ravel()]
    assert np.allclose((points[:, :2] - centre).T, expected, atol=1e-4)
    cells = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, 4).tolist()
    # A free edge belongs to one cell only.
    edges = Counter(frozenset((cell[n - 1], cell[n])) for cell in cells for n in range(4))
    free = sum(count == 1 for count in edges.values())
    assert free == 2 * len(batch["theta"]), "no seam: only the wall and the rim have free edges"


def check(path):
    reader = vtkXdmfReader()
    reader.SetFileName(str(path))
    reader.UpdateInformation()
    times = reader.GetOutputInformation(0).Get(vtkStreamingDemandDrivenPipeline.TIME_STEPS())
    batches = [h5py.File(batch) for batch in sorted(path.parent.glob("snapshots-*.h5"))]
    instants = [(batch, index) for batch in batches for index in range(len(batch["time"]))]
    for time, (batch, index) in zip(times, instants, strict=True):
        assert np.isclose(time, batch["time"][index])
        reader.UpdateTimeStep(time)
        grid = reader.GetOutputDataObject(0)
        for name in ("u", "v", "vorticity", "pressure"):
            found = vtk_to_numpy(grid.GetPointData().GetArray(name))
            assert np.array_equal(found, batch[name][index].ravel()), (path, time, name)
    check_mesh(grid, batch, index)


def main():
    paths = sorted(Path(sys.argv[1]).rglob("*.xdmf"))
    assert paths, "no XDMF index"
    for path in paths:
        check(path)
    print(f"VTK reads {len(paths)} indices with the right values")


if __name__ == "__main__":
    main()
