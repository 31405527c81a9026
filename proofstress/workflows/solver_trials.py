"""Tiny problems with known answers. Between them they call, and so compile, every kernel.

They need no gmsh, so that the solver is judged alone. Call them in `isolated`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from importlib import import_module
from itertools import permutations

import numpy as np
from scipy.sparse import csr_array

from proofstress.arrays import Floats
from proofstress.errors import SolveError
from proofstress.inputs.material import Material
from proofstress.inputs.schema import MeshSettings
from proofstress.meshing.features import with_features
from proofstress.meshing.mesh import EDGES, Mesh, joined, node_places
from proofstress.meshing.series import Subdivided
from proofstress.meshing.subdivide import subdivided
from proofstress.postprocess.recovery import recover
from proofstress.solvers import packed
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.direct import FactorisedBody
from proofstress.solvers.elastic import Elastic
from proofstress.solvers.plastic.hardening import Hardening
from proofstress.solvers.solid import SolidSystem, load_kernels
from proofstress.study.loads import Pressure
from proofstress.study.model import LOADED, Contact, Model, Step, Support
from proofstress.study.plastic.solution import Plasticity, PlasticSolution
from proofstress.study.regions import Faces
from proofstress.study.solution import Solution

_MODULUS, _POISSON = 210e3, 0.3
_MOST_MISS = 1e-4  # of the answer: the elements hold each one exactly, so only the solvers err


def try_all() -> None:
    """Raises `SolveError` at the first wrong answer."""
    load_kernels()
    import_module("proofstress.meshing.size_tree")  # which compiles it
    for trial in _patch, _warming, _springs, _packed_products, _contact, _yielding:
        trial()


def _require(name: str, found: Floats, exact: Floats | float) -> None:
    if not (miss := np.abs(found - exact).max() / np.abs(exact).max()) < _MOST_MISS:
        raise SolveError(f"The {name} test is out by {miss:.1e}.")


def _free_tetrahedron(pieces: int) -> tuple[Continuum, SolidSystem]:
    mesh = subdivided(Mesh(node_places(3), np.arange(10)[None]), pieces)
    continuum = Continuum(mesh, (Elastic(_MODULUS, _POISSON),))
    return continuum, SolidSystem(continuum, np.zeros(mesh.points.shape, dtype=bool))


def _patch() -> None:
    continuum, system = _free_tetrahedron(5)
    skin = continuum.patch((mesh := continuum.mesh).skin)
    moved = system.solve(skin.load(-skin.normals, len(mesh.points))).displacement
    stress = recover(mesh, continuum.sample_points, continuum.stress(moved))
    _require("patch", stress, np.repeat([-1.0, 0.0], 3))


def _warming() -> None:
    """A free body grows evenly."""
    continuum, system = _free_tetrahedron(2)
    points, cells, strain = continuum.mesh.points, continuum.mesh.cells, 1e-3
    swelling = continuum.swelling(np.full(cells.shape, strain))
    moved = system.solve(0 * points, thermal=swelling).displacement
    _require("thermal", moved - moved[0], strain * (points - points[0]))
    _require("volume", continuum.weights(cells).sum(keepdims=True), 1 / 6)


def _springs() -> None:
    """The solver of large plane models, on a chain of unit springs with a unit pull at its end."""
    count = 12
    stretches = csr_array(np.diff(np.eye(count), axis=0))
    chain = FactorisedBody(
        csr_array(stretches.T @ stretches), np.array([0]), np.zeros((count, 0)), is_compiled=True
    )
    _require("spring", chain.solve(np.eye(count)[-1]), np.arange(float(count)))


def _packed_products() -> None:
    """Those of a seat under rotating bending, in both of its precisions."""
    matrix, pairs = np.array([[2.0, 1.0], [1.0, 3.0]]), np.eye(2)[None]
    for precision in np.float32, np.float64:
        products = np.zeros_like(pairs)
        packed.multiply(packed.triangle_of(matrix)[None].astype(precision), pairs, products)
        _require("product", products[0], matrix)


def _cube(height: float) -> Mesh:
    """Of unit sides, in six cells round its diagonal. It stands at this z."""
    steps = np.array([*permutations(np.eye(3))])
    corners = np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0), (0, 0)))
    inverted = np.linalg.det(steps) < 0
    corners[inverted] = corners[inverted][:, [0, 2, 1, 3]]
    nodes = np.hstack([corners, corners[:, np.array(EDGES[3])].mean(axis=2)])
    points, cells = np.unique(nodes.reshape(-1, 3), axis=0, return_inverse=True)
    return Mesh(points + np.array([0, 0, height]), cells.reshape(-1, 10))


def _pressed(cubes: Mapping[str, Mesh], pressure: float, contacts: Sequence[Contact] = ()) -> Model:
    """A stack under a pressure on its top, which is free to spread."""

    def plane(axis: int, at: float) -> Faces:
        return Faces(lambda points: np.isclose(points[:, axis], at))

    steel = Material.model_construct(youngs_modulus=_MODULUS, poisson_ratio=_POISSON)
    return Model(
        meshes=Subdivided(with_features(joined(cubes))),
        materials=dict.fromkeys(cubes, steel),
        supports=[Support(plane(axis, 0), [axis]) for axis in range(3)],
        contacts=contacts,
        steps=[Step(loads=[Pressure(plane(2, len(cubes)), pressure)])],
        probes={},
        settings=MeshSettings(),
    )


def _require_strain(name: str, solution: Solution, strain: float) -> None:
    _require(name, solution.states[LOADED].displacement[:, 2], strain * solution.mesh.points[:, 2])


def _contact() -> None:
    """Two cubes shorten as one would."""
    cubes = {"upper": subdivided(_cube(1), 2), "lower": _cube(0)}
    model = _pressed(cubes, 100.0, [Contact([*cubes])])
    _require_strain("contact", Solution(model, model.meshes.first), -100 / _MODULUS)


def _yielding() -> None:
    """Past yield, a cube follows its hardening curve."""
    strength, slope, pressure = 200.0, 2e4, 300.0
    model = replace(_pressed({"cube": _cube(0)}, pressure), increments=1)
    plasticity = Plasticity({"cube": Hardening(((0.0, strength),), slope)}, pieces=1)
    solution = PlasticSolution(model, model.meshes.first, 1.0, plasticity)
    _require_strain("yield", solution, -pressure / _MODULUS - (pressure - strength) / slope)
