"""Cracks, each condensed onto the few jumps across its faces."""

from hotr_core.crack.compliance import bending_compliance, geometry_factors
from hotr_core.crack.field import harmonic_field
from hotr_core.crack.nodes import MeshCrack, condense, snap, split_nodes
from hotr_core.crack.readings import crack_problem
from hotr_core.crack.split import SplitMesh, split_mesh

__all__ = [
    "MeshCrack",
    "SplitMesh",
    "bending_compliance",
    "condense",
    "crack_problem",
    "geometry_factors",
    "harmonic_field",
    "snap",
    "split_mesh",
    "split_nodes",
]
