"""Take a mesh out of gmsh, with second-order elements."""

from typing import Any

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.errors import SolveError
from proofstress.geometry.drawing import Entity
from proofstress.meshing.mesh import EDGES, FEATURES, REVERSED, Mesh, determinants
from proofstress.meshing.model import GmshModel

# For each order and dimension: gmsh's type of element, and its count of nodes.
_TYPES = {1: ((15, 1), (1, 2), (2, 3), (4, 4)), 2: ((15, 1), (8, 3), (9, 6))}


def elements(gmsh: Any, entity: Entity, order: int) -> Indices:
    kind, count = _TYPES[order][entity[0]]
    nodes = gmsh.model.mesh.getElementsByType(kind, entity[1])[1]
    return np.asarray(nodes, dtype=np.int64).reshape(-1, count)


def node_table(gmsh: Any) -> Floats:
    """The place of each node, by its tag."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
    places = np.zeros((int(tags.max(initial=0)) + 1, 3))
    places[tags] = coordinates.reshape(-1, 3)
    return places


def extracted(model: GmshModel) -> Mesh:
    """From gmsh's mesh of the first order, which it uses up."""
    gmsh, bodies = model.gmsh, model.drawn.bodies
    if model.dimension == 3:
        places, parts = _tetrahedra(model)
    else:
        gmsh.model.mesh.setOrder(2)
        places, parts = node_table(gmsh)[:, :2], [elements(gmsh, e, 2) for e in model.bodies]
    if not all(map(len, parts)):
        raise SolveError("gmsh made no elements inside a body.")
    if not np.isfinite(places).all():
        raise SolveError("gmsh could not place a node on its face.")
    cells = np.vstack([_upright(places, part) for part in parts])
    body_of_part = np.repeat(np.arange(len(bodies)), [len(each) for each in bodies.values()])
    points, number, regions = named_features(model, places, cells)
    body_of_cell = np.repeat(body_of_part, [len(part) for part in parts])
    return Mesh(points, number[cells], regions, body_of_cell, tuple(bodies))


def named_features(
    model: GmshModel, places: Floats, cells: Indices
) -> tuple[Floats, Indices, dict[str, Indices]]:
    """The nodes of these cells, the number of each tag among them, and the regions on them."""
    used = np.zeros(len(places), dtype=bool)
    used[cells] = True
    number = np.cumsum(used) - 1
    meshed = {
        each: nodes
        for each in model.features
        if len(nodes := elements(model.gmsh, each, 2)) and used[nodes].all()
    }
    regions = {f"{FEATURES[kind]} {tag}": number[nodes] for (kind, tag), nodes in meshed.items()}
    for name, entities in model.drawn.regions.items():
        if found := [number[meshed[each]] for each in entities if each in meshed]:
            regions[name] = np.vstack(found)
    return places[used], number, regions


def _tetrahedra(model: GmshModel) -> tuple[Floats, list[Indices]]:
    """gmsh curves the faces. Inner edges are halved here, in a tenth of the time it would take."""
    gmsh = model.gmsh
    parts, before = [elements(gmsh, each, 1) for each in model.bodies], node_table(gmsh)
    gmsh.model.mesh.clear(gmsh.model.getEntities(3))
    inner = np.ones(len(before), dtype=bool)
    inner[gmsh.model.mesh.getNodes(returnParametricCoord=False)[0]] = False
    gmsh.option.setNumber("Mesh.Renumber", 0)
    gmsh.model.mesh.setOrder(2)
    gmsh.option.setNumber("Mesh.Renumber", 1)
    outer = node_table(gmsh)
    places = np.vstack([outer, before[inner]])
    number = np.where(inner, len(outer) + np.cumsum(inner) - 1, np.arange(len(inner)))
    corners = number[np.vstack(parts)]

    def keys(rows: Indices, dimension: int) -> Indices:
        start, end = (rows[:, each] for each in zip(*EDGES[dimension], strict=True))
        return np.asarray(np.minimum(start, end) * len(places) + np.maximum(start, end)).ravel()

    facets = np.vstack([elements(gmsh, (2, each), 2) for each in model.faces_of(model.bodies)])
    edges, edge_of = np.unique(np.r_[keys(facets, 2), keys(corners, 3)], return_inverse=True)
    middles = np.full(len(edges), -1)
    middles[edge_of[: 3 * len(facets)]] = facets[:, 3:].ravel()
    start, end = np.divmod(edges[middles < 0], len(places))
    middles[middles < 0] = len(places) + np.arange(len(start))
    cells = np.hstack([corners, middles[edge_of[3 * len(facets) :]].reshape(-1, 6)])
    places = np.vstack([places, (places[start] + places[end]) / 2])
    return places, np.split(cells, np.cumsum([len(part) for part in parts])[:-1])


def _upright(points: Floats, cells: Indices) -> Indices:
    """gmsh may wind a surface either way."""
    dimension = points.shape[1]
    sides = points[cells[:, 1 : dimension + 1]] - points[cells[:, :1]]
    return cells[:, REVERSED[dimension]] if determinants(sides.T).sum() < 0 else cells
