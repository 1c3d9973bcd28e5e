"""The wake at Re=200 in OpenFOAM's pimpleFoam, on an O-grid, with D = U = 1.

The solver settings are the cheapest found that keep Cd, the lift's amplitude and St within 1% on
96 rings and 128 angles. icoFoam is first order in time, and would be an unfair baseline.
"""

import os
import re
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from usage import measure

# A vector in the plane is one complex number, x + iy.
Array = NDArray[np.float64]

RADIUS = 0.5
OUTER_RADIUS = 50.0
REYNOLDS = 200
SLOT_WIDTH = np.radians(20)
SAMPLE_INTERVAL = 0.16
# The statistics are those of this many harmonics, fitted to this many cycles.
HARMONICS = 5
CYCLES = 4
# These are the numbers of the mesh's two circles.
WALL = 0
OUTER = 1


@dataclass
class Grid:
    """An O-grid, and the time step that suits it."""

    rings: int
    angles: int
    time_step: float

    def growth(self) -> float:
        """The ratio of neighbouring cells' heights, from a first cell 0.96/rings high."""
        ratios = np.linspace(1 + 1e-6, 1.5, 500_000)
        depths = 0.96 / self.rings * (ratios**self.rings - 1) / (ratios - 1)
        return float(np.interp(OUTER_RADIUS - RADIUS, depths, ratios))

    def radii(self) -> Array:
        """The radius of the cells' centroids in each ring."""
        heights = self.growth() ** np.arange(self.rings + 1) - 1
        edges = RADIUS + (OUTER_RADIUS - RADIUS) * heights / heights[-1]
        # The cosine is there because the cells have straight sides.
        centroids = 2 / 3 * np.diff(edges**3) / np.diff(edges**2) * np.cos(np.pi / self.angles)
        return np.asarray(centroids)

    def thetas(self) -> Array:
        """The angle of the cells' centroids on each ray."""
        return (np.arange(self.angles) + 0.5) * 2 * np.pi / self.angles

    def normals(self) -> Array:
        """The outward unit vector on each ray."""
        return np.asarray(np.exp(1j * self.thetas()))


@dataclass
class Wall:
    """Uniform transpiration, and opposed jets whose flow rate may follow a sine."""

    transpiration: float = 0.0
    jets: float = 0.0
    frequency: float = 0.0

    def velocity(self, grid: Grid) -> Array:
        """The mean over each face of the wall, as u + iv, at the crest of the sine."""
        edges = np.linspace(0, 2 * np.pi, grid.angles + 1)

        def slot(centre: float) -> Array:
            """The speed through each face, for a cosine profile with a flow rate of 1."""
            passed = np.sin(np.pi * np.clip((edges - centre) / SLOT_WIDTH, -0.5, 0.5)) / 2
            return np.asarray(np.diff(passed) / (2 * RADIUS * np.sin(np.pi / grid.angles)))

        speed = self.transpiration + self.jets * (slot(np.pi / 2) - slot(3 * np.pi / 2))
        return np.asarray(speed * grid.normals())

    def scale(self, time: float) -> float:
        """The factor by which the sine multiplies the wall's velocity."""
        if not self.frequency:
            return 1.0
        return float(np.sin(2 * np.pi * self.frequency * time))

    def condition(self, grid: Grid) -> str:
        """OpenFOAM's boundary condition for the velocity."""
        if not self.transpiration and not self.jets:
            return "type noSlip;"
        if self.frequency:
            return "type timeVaryingMappedFixedValue; mapMethod nearest;"
        return f"type fixedValue; value nonuniform List<vector> {vectors(self.velocity(grid))};"

    def write_history(self, folder: Path, grid: Grid, end: float) -> None:
        """The wall's velocity at every step, as timeVaryingMappedFixedValue reads it."""
        folder.mkdir(parents=True)
        (folder / "points").write_text(vectors(RADIUS * grid.normals()))
        for step in range(round(end / grid.time_step) + 2):
            time = step * grid.time_step
            instant = folder / f"{time:.9g}"
            instant.mkdir()
            (instant / "U").write_text(vectors(self.scale(time) * self.velocity(grid)))


@dataclass
class Flow:
    """The velocity as u + iv, with a row for each angle."""

    grid: Grid
    velocity: Array

    @classmethod
    def kicked(cls, grid: Grid) -> "Flow":
        """Potential flow, with a shielded vortex on the wake's axis."""
        points = grid.radii() * grid.normals()[:, None]
        kick = 3j * (points - 1.5) * np.exp(-(abs(points - 1.5) ** 2) / 0.25)
        return cls(grid, np.conj(1 - RADIUS**2 / points**2) + kick)

    def mapped(self, grid: Grid) -> "Flow":
        """The same flow on another grid, interpolated along the rays and then round the rings."""
        radii, thetas = grid.radii(), grid.thetas()
        old_radii, old_thetas = self.grid.radii(), self.grid.thetas()
        rays = np.array([np.interp(radii, old_radii, ray) for ray in self.velocity])
        rings = [np.interp(thetas, old_thetas, ring, period=2 * np.pi) for ring in rays.T]
        return Flow(grid, np.array(rings).T)


@dataclass
class Result:
    """A run's processor time for one D/U, its rows of time, Cd and CL, and its last flow."""

    seconds_per_unit: float
    history: Array
    last: Flow


def vectors(values: Array) -> str:
    """A list of vectors, as OpenFOAM spells it."""
    rows = "\n".join(f"({w.real:.10g} {w.imag:.10g} 0)" for w in values.ravel())
    return f"{values.size} ({rows})"


def mesh(grid: Grid) -> str:
    """The text of blockMeshDict: four blocks, one for each quarter of the ring, one cell deep.

    A vertex lies on the WALL or the OUTER circle, at the start of a quarter, and at z = 0 or 1.
    """

    def position(circle: int, quarter: float, z: int) -> str:
        radius = RADIUS if circle == WALL else OUTER_RADIUS
        point = radius * np.exp(0.5j * np.pi * quarter)
        return f"({point.real:.15g} {point.imag:.15g} {z})"

    def vertex(circle: int, quarter: int, z: int) -> int:
        """The vertex's place in the list of vertices."""
        return 8 * z + 4 * circle + quarter % 4

    def flat_face(quarter: int, z: int) -> str:
        return (
            f"{vertex(WALL, quarter, z)} {vertex(OUTER, quarter, z)} "
            f"{vertex(OUTER, quarter + 1, z)} {vertex(WALL, quarter + 1, z)}"
        )

    def curved_faces(circle: int, quarters: list[int]) -> str:
        return " ".join(
            f"({vertex(circle, quarter, 0)} {vertex(circle, quarter + 1, 0)} "
            f"{vertex(circle, quarter + 1, 1)} {vertex(circle, quarter, 1)})"
            for quarter in quarters
        )

    vertices = []
    arcs = []
    for z in (0, 1):
        for circle in (WALL, OUTER):
            for quarter in range(4):
                vertices.append(position(circle, quarter, z))
                ends = f"{vertex(circle, quarter, z)} {vertex(circle, quarter + 1, z)}"
                arcs.append(f"arc {ends} {position(circle, quarter + 0.5, z)}")

    cells = f"({grid.rings} {grid.angles // 4} 1)"
    grading = f"simpleGrading ({grid.growth() ** (grid.rings - 1):.15g} 1 1)"
    blocks = []
    sides = []
    for quarter in range(4):
        back = flat_face(quarter, z=0)
        front = flat_face(quarter, z=1)
        blocks.append(f"hex ({back} {front}) {cells} {grading}")
        sides.append(f"({back}) ({front})")

    return f"""vertices ({" ".join(vertices)}); blocks ({" ".join(blocks)});
        edges ({" ".join(arcs)}); boundary (
        body {{ type wall; faces ({curved_faces(WALL, [0, 1, 2, 3])}); }}
        upstream {{ type patch; faces ({curved_faces(OUTER, [1, 2])}); }}
        downstream {{ type patch; faces ({curved_faces(OUTER, [0, 3])}); }}
        span {{ type empty; faces ({" ".join(sides)}); }} );"""


def write_case(folder: Path, start: Flow, wall: Wall, end: float) -> None:
    grid = start.grid

    def put(name: str, body: str, kind: str = "dictionary") -> None:
        path = folder / name
        path.parent.mkdir(exist_ok=True)
        header = f"FoamFile {{ version 2.0; format ascii; class {kind}; object {path.name}; }}"
        path.write_text(f"{header}\n{body}\n")

    if wall.frequency:
        wall.write_history(folder / "constant/boundaryData/body", grid, end)
    put("system/blockMeshDict", mesh(grid))
    put("constant/transportProperties", f"transportModel Newtonian; nu {1 / REYNOLDS};")
    put("constant/turbulenceProperties", "simulationType laminar;")
    put(
        "system/controlDict",
        f"""application pimpleFoam; startFrom startTime; startTime 0; stopAt endTime; endTime {end};
        deltaT {grid.time_step}; writeControl timeStep; writeFormat binary; timePrecision 9;
        writeInterval {max(1, round(SAMPLE_INTERVAL / grid.time_step))}; writePrecision 12;
        runTimeModifiable false;""",
    )
    put(
        "system/fvSchemes",
        """ddtSchemes { default backward; } gradSchemes { default Gauss linear; }
        divSchemes { default Gauss linear; } laplacianSchemes { default Gauss linear orthogonal; }
        interpolationSchemes { default linear; } snGradSchemes { default orthogonal; }""",
    )
    pressure = (
        "solver GAMG; smoother DIC; nPostSweeps 1; nFinestSweeps 1; maxPostSweeps 2; "
        "tolerance 1e-4;"
    )
    put(
        "system/fvSolution",
        f"""solvers {{ p {{ {pressure} relTol 0.1; }} pFinal {{ {pressure} relTol 0; }}
        "U.*" {{ solver PBiCGStab; preconditioner DILU; tolerance 1e-7; relTol 0; }} }}
        PIMPLE {{ nOuterCorrectors 2; nCorrectors 2; }}""",
    )
    put(
        "0/U",
        f"""dimensions [0 1 -1 0 0 0 0];
        internalField nonuniform List<vector> {vectors(start.velocity)};
        boundaryField {{ body {{ {wall.condition(grid)} }} span {{ type empty; }}
        upstream {{ type fixedValue; value uniform (1 0 0); }}
        downstream {{ type inletOutlet; inletValue uniform (1 0 0); value uniform (1 0 0); }} }}""",
        "volVectorField",
    )
    put(
        "0/p",
        """dimensions [0 2 -2 0 0 0 0]; internalField uniform 0;
        boundaryField { body { type zeroGradient; } upstream { type zeroGradient; }
        downstream { type fixedValue; value uniform 0; } span { type empty; } }""",
        "volScalarField",
    )


def read_field(path: Path, grid: Grid, components: int) -> Array:
    """A binary field of OpenFOAM's, by angle, ring and component."""
    raw = path.read_bytes()
    header = re.search(rb"internalField\s+nonuniform\s+List<\w+>\s+(\d+)\s*\(", raw)
    if header is None:
        raise SystemExit(f"{path} holds no field")
    values = np.frombuffer(raw, np.float64, int(header[1]) * components, header.end())
    return values.reshape(grid.angles, grid.rings, components)


def read_velocity(instant: Path, grid: Grid) -> Array:
    return np.asarray(read_field(instant / "U", grid, components=3) @ [1, 1j, 0])


def forces(instant: Path, grid: Grid, wall: Wall) -> list[float]:
    """Time, Cd and CL, with the momentum that crosses the wall."""
    time = float(instant.name)
    at_wall = wall.scale(time) * wall.velocity(grid)
    in_first_ring = read_velocity(instant, grid)[:, 0]
    pressure = read_field(instant / "p", grid, components=1)[:, 0, 0]
    gap = grid.radii()[0] - RADIUS * np.cos(np.pi / grid.angles)
    friction = (in_first_ring - at_wall) / (REYNOLDS * gap)
    stress = friction - (pressure + abs(at_wall) ** 2) * grid.normals()
    face_length = 2 * RADIUS * np.sin(np.pi / grid.angles)
    # A coefficient is the force over ½ρU²D.
    coefficients = 2 * face_length * stress.sum()
    return [time, coefficients.real, coefficients.imag]


def statistics(history: Array) -> dict[str, float]:
    """The forces and the Strouhal number, from harmonics fitted to the lift's last whole cycles."""
    time, _, lift = history.T
    swing = lift - lift[len(lift) // 2 :].mean()
    # A cycle starts where the lift rises through its mean, between a sample and the next.
    before = np.flatnonzero((swing[:-1] < 0) & (swing[1:] >= 0))[-CYCLES - 1 :]
    starts = time[before] - swing[before] * np.diff(time)[before] / np.diff(swing)[before]
    strouhal = (len(starts) - 1) / (starts[-1] - starts[0])

    def basis(cycles: Array) -> Array:
        """The columns are a constant, each harmonic's cosine, and each harmonic's sine."""
        phases = 2 * np.pi * np.outer(cycles, np.arange(1, HARMONICS + 1))
        return np.hstack([np.ones((len(cycles), 1)), np.cos(phases), np.sin(phases)])

    within = (time >= starts[0]) & (time <= starts[-1])
    fit = np.linalg.lstsq(basis(strouhal * time[within]), history[within, 1:], rcond=None)[0]
    drag_fit, lift_fit = fit.T
    one_cycle_of_lift = basis(np.linspace(0, 1, 2000)) @ lift_fit
    return {
        "cd": float(drag_fit[0]),
        "cl_amplitude": float(np.ptp(one_cycle_of_lift) / 2),
        "strouhal": float(strouhal),
        "cl_mean": float(lift_fit[0]),
        "cl_first_harmonic": float(np.hypot(lift_fit[1], lift_fit[1 + HARMONICS])),
    }


def run(start: Flow, wall: Wall, end: float) -> Result:
    """Runs pimpleFoam up to the time `end`. The history leaves out the times below 1."""
    program = shutil.which("pimpleFoam")
    if program is None:
        raise SystemExit("pimpleFoam is not installed; on Debian: apt install openfoam")
    home = Path(program).parents[1] / "share" / "openfoam"
    environment = {"WM_PROJECT_DIR": str(home), **os.environ}
    grid = start.grid
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_case(folder, start, wall, end)
        measure(["blockMesh"], folder, environment)
        seconds = measure([program], folder, environment).cpu_seconds
        instants = sorted(folder.glob("[1-9]*"), key=lambda instant: float(instant.name))
        history = np.array([forces(instant, grid, wall) for instant in instants])
        return Result(seconds / end, history, Flow(grid, read_velocity(instants[-1], grid)))
