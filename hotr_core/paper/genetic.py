"""The genetic algorithm (Goldberg 1989) of Algorithm 1, over a grid of candidates, for many runs at once.

The paper sets the population, the generations, the elites, the crossover share and a Gaussian
mutation, and leaves the rest at MATLAB's defaults: a uniform first generation, fitness 1/√rank,
stochastic uniform selection and scattered crossover. It does not say what becomes of a mutant
beyond the bounds. Here it is reflected, or wrapped around a periodic axis, so that none is wasted.
"""

from dataclasses import dataclass

import numpy as np

from hotr_core.base.errors import InputError


@dataclass(frozen=True)
class Settings:
    """How the genetic algorithm of :func:`paper_estimate` breeds its trial cracks.

    The defaults are the paper's. It takes 7 cracks for 40 generations on the beam, and 10 for 50 on the axle.

    Attributes:
        population, generations: how many individuals, and how often they are renewed.
        elites: how many of the best pass on unchanged.
        crossover: the share of the others that have two parents. The rest are mutants.
        scale, shrink: in generation n a mutation's standard deviation is
            scale × (1 − shrink × n / generations) times the range of the gene.
    """

    population: int
    generations: int
    elites: int = 2
    crossover: float = 0.8
    scale: float = 1.0
    shrink: float = 1.0

    def __post_init__(self) -> None:
        if not 1 <= self.elites < self.population or self.generations < 1:
            raise InputError(
                "A genetic search needs a generation, an elite and more individuals than elites."
            )
        if not (0 <= self.crossover <= 1 and 0 <= self.shrink <= 1 and self.scale >= 0):
            raise InputError("Crossover and shrink must lie between 0 and 1, and scale cannot be negative.")


BEAM_SETTINGS = Settings(population=7, generations=40)  # section 4.1.3
AXLE_SETTINGS = Settings(population=10, generations=50)  # section 4.2.3


@dataclass(frozen=True, eq=False)
class Evolution:
    """What each run found.

    Attributes:
        found: the flat index into the grid of the best individual, (runs,).
        best, mean: the population's least and mean cost, (runs, generations + 1).
    """

    found: np.ndarray
    best: np.ndarray
    mean: np.ndarray


def evolve(
    costs: np.ndarray, settings: Settings, rng: np.random.Generator, periodic: tuple[int, ...] = ()
) -> Evolution:
    """Minimise costs, (runs, *grid), with one gene for each axis of the grid.

    Only the cells that an individual visits are read. `periodic` lists the axes of the grid that
    close on themselves.
    """
    runs, grid = len(costs), costs.shape[1:]
    flat, each_run = costs.reshape(runs, -1), np.arange(runs)[:, None]
    wraps = np.isin(np.arange(len(grid)), periodic)
    children = settings.population - settings.elites
    crossed = int(settings.crossover * children + 0.5)

    genes = rng.random((runs, settings.population, len(grid)))  # each from 0 to 1
    best, mean = np.empty((2, runs, settings.generations + 1))
    for generation in range(settings.generations + 1):
        cells = np.minimum((genes * grid).astype(int), np.subtract(grid, 1))
        visited = np.ravel_multi_index(tuple(cells.transpose(2, 0, 1)), grid)
        cost = flat[each_run, visited]
        best[:, generation], mean[:, generation] = cost.min(axis=1), cost.mean(axis=1)
        if generation == settings.generations:
            break
        ranked = genes[each_run, np.argsort(cost, axis=1, kind="stable")]
        parents = ranked[each_run, _select(runs, settings.population, children + crossed, rng)]
        mothers, fathers, mutants = np.split(parents, [crossed, 2 * crossed], axis=1)
        offspring = np.where(rng.random(mothers.shape) < 0.5, mothers, fathers)
        spread = settings.scale * (1 - settings.shrink * generation / settings.generations)
        mutants = mutants + spread * rng.standard_normal(mutants.shape)
        mutants = np.where(wraps, mutants % 1, 1 - np.abs(mutants % 2 - 1))
        genes = np.concatenate([ranked[:, : settings.elites], offspring, mutants], axis=1)
    return Evolution(visited[np.arange(runs), cost.argmin(axis=1)], best, mean)


def _select(runs: int, population: int, count: int, rng: np.random.Generator) -> np.ndarray:
    """The ranks of `count` parents in random order, (runs, count): equal steps along shares of 1/√rank."""
    shares = np.cumsum(1 / np.sqrt(np.arange(1, population + 1)))
    pointers = (rng.random((runs, 1)) + np.arange(count)) / count
    return rng.permuted(np.searchsorted(shares / shares[-1], pointers), axis=1)
