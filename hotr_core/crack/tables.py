"""The table of every crack of a model."""

import numpy as np

from hotr_core.base.threads import Progress, serial_blas, silent, thread_map
from hotr_core.crack.face import crack_kind
from hotr_core.crack.nodes import MeshCrack, kept_unknowns, split_nodes, split_shapes, table_layers
from hotr_core.crack.resolved import DEEPEST, ResolvedCracks
from hotr_core.crack.shapes import around
from hotr_core.crack.static import crack_stresses
from hotr_core.model.parts import NO_CLOSURE, Closure, Model
from hotr_core.response.harmonic_balance import HARMONICS, harmonic_balance_or_nan
from hotr_core.response.problem import Solver, jumps_from_rest
from hotr_core.response.table import CrackTable
from hotr_core.structure.build import build_structure
from hotr_core.structure.grid import Grid
from hotr_core.structure.modes import resonances
from hotr_core.structure.sections import Sections, solve_sections, sound_response
from hotr_core.structure.structure import Structure

RESOLVED_HARMONICS = (1, 2, 4)
"""The harmonics that a resolved table holds, unless others are asked for."""
DEPTH_STEP = 1.3
"""The ratio between the neighbouring depths of a resolved table."""
SMALLEST_SEARCHED = 0.01
"""The shallowest crack of a resolved table, as a share of the smallest section."""
SLOPE_STEP = 0.001
"""The share of the frequency over which ``forced_slope`` is differenced."""
BATCH = 25
"""Cracks solved together: enough to keep Python out of the way, few enough for the CPU's cache."""


@serial_blas()
def compute_table(
    model: Model,
    frequency_hz: float,
    solver: Solver = harmonic_balance_or_nan,
    harmonics: int = HARMONICS,
    closure: Closure = NO_CLOSURE,
    orders: tuple[int, ...] = RESOLVED_HARMONICS,
    progress: Progress = silent,
) -> CrackTable:
    """The response of every crack, computed afresh."""
    structure, resolved = build_structure(model), model.cracks == "resolved"
    grid, layers = structure.grid, table_layers(structure.grid)
    keep = grid.axial if resolved else kept_unknowns(grid, layers)
    sections = solve_sections(structure, 2 * np.pi * frequency_hz, harmonics, keep, progress)
    if resolved:
        cracks = ResolvedCracks.of(model, progress)
        x, depth, held = cracks.fine.x[1:-1], searched_depths(grid), np.array(orders)
        field = cracks.field(sections, x, depth, solver, held, closure, progress)
    else:
        x, depth, held = (
            grid.x[1:-1],
            grid.r[1:-1, :1] - grid.r[1:-1, 1 : layers + 1],
            np.arange(harmonics + 1),
        )
        field = _mesh_field(structure, sections, solver, closure, progress)
    return table_of(model, frequency_hz, x, depth, held, field, sections.sound, closure)


def table_of(
    model: Model,
    frequency_hz: float,
    x: np.ndarray,
    depth: np.ndarray,
    held: np.ndarray,
    field: np.ndarray,
    sound: np.ndarray,
    closure: Closure,
) -> CrackTable:
    """A table from the field of its cracks, with what it holds of the sound part."""
    structure, forced, slope = build_structure(model), None, None
    grid, gauges = structure.grid, structure.gauges
    if model.shaken:
        forced, faster = (
            np.array([sound_response(structure, omega * p, grid.axial)[1] for p in held])[:, gauges.ring]
            for omega in 2 * np.pi * frequency_hz * np.array([1, 1 + SLOPE_STEP])
        )
        slope = (faster - forced) / SLOPE_STEP
    depth = np.full(field.shape[:2], depth)
    static, dynamic = crack_stresses(structure, 2 * np.pi * frequency_hz, x, depth)
    return CrackTable(
        frequency_hz=frequency_hz,
        resolved=model.cracks == "resolved",
        x=x,
        depth=depth,
        harmonics=held,
        field=np.ascontiguousarray(field),
        names=gauges.names,
        ring=gauges.ring,
        angle=gauges.angle,
        sound=sound,
        turn=gauges.turn(grid),
        ring_x=gauges.x,
        ring_depth=gauges.depth,
        size=np.interp(x, grid.x, grid.size()),
        span=grid.x[[0, -1]],
        bending_hz=resonances(structure, 4 * frequency_hz),
        measures=model.measures,
        forced=forced,
        forced_slope=slope,
        static_stress=static + closure.preload_pa,
        dynamic_stress=dynamic,
    )


def searched_depths(grid: Grid) -> np.ndarray:
    """From 1 % of the smallest section to 35 % of a beam, or to 30 % of an axle if its wall allows."""
    size = grid.size().min()
    deepest = min(crack_kind(grid).searched * size, DEEPEST * grid.wall.min())
    shallowest = min(SMALLEST_SEARCHED * size, deepest / 4)
    return np.geomspace(
        shallowest, deepest, 1 + int(np.ceil(np.log(deepest / shallowest) / np.log(DEPTH_STEP)))
    )


def _mesh_field(
    structure: Structure, sections: Sections, solver: Solver, closure: Closure, progress: Progress
) -> np.ndarray:
    grid = structure.grid
    positions, depths = len(grid.x) - 2, table_layers(grid)
    _, harmonics, _, _, rings = sections.readout.shape
    field = np.empty((positions, depths, grid.sectors, rings, harmonics), complex)

    def solve(task: tuple[int, np.ndarray]) -> None:
        layers, batch = task
        stations = slice(1 + batch[0], 2 + batch[-1])
        nodes = MeshCrack(0, layers).nodes(grid)
        jumps = jumps_from_rest(solver, split_nodes(structure, sections, stations, nodes, False, closure))
        series = split_shapes(grid, sections.keep, nodes).series(sections.readout[stations], jumps)
        field[batch, layers - 1] = (
            around(series, grid.angles, grid.sectors).swapaxes(-1, -3) * sections.rates.T
        )

    batches = np.array_split(np.arange(positions), -(-positions // BATCH))
    tasks = [(layers, batch) for layers in range(depths, 0, -1) for batch in batches]
    thread_map(solve, tasks, progress, "cracks")
    return field
