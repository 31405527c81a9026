"""Mortar coupling of two surfaces of revolution whose meshes need not match.

Traction is linear between the corner nodes of the first surface. Its shape functions are never
negative, so a pressure that is positive at the nodes is positive everywhere, and they stay usable
on the axis, where the quadratic ones have no weight. The gap is measured along one direction.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csr_array, diags_array

from proofstress.arrays import Flags, Floats, Indices
from proofstress.errors import SolveError
from proofstress.meshing.mesh import Mesh, shape_gradients, shape_values


@dataclass(frozen=True, eq=False)
class Mortar:
    """The traction nodes, and the weighted means with which they see each surface."""

    stations: Floats  # (n,) the coordinate along the interface
    areas: Floats  # (n,) the share of the ring area that each carries
    joined: Flags  # (n - 1,) false across a groove
    means: tuple[csr_array, ...]  # (n, nodes) for each surface


def couple(surfaces: list[tuple[Mesh, str]], along: int) -> Mortar:
    """Couple named boundaries where they face each other; one alone faces a rigid plane."""
    spans = [np.sort(mesh.points[mesh.boundaries[name][:, :2], along]) for mesh, name in surfaces]
    low, high = _cuts(spans)
    stations, joined = stations_along(spans[0], low, high)
    local, weights = np.polynomial.legendre.leggauss(4)
    places = (low[:, None] + (high - low)[:, None] * (local + 1) / 2).ravel()
    shapes = [_interpolation(mesh, name, along, places) for mesh, name in surfaces]
    radius = shapes[0] @ surfaces[0][0].points[:, 0]
    areas = math.pi * radius * np.outer(high - low, weights).ravel()
    tests = hats(stations, places).T @ diags_array(areas)
    shares = tests.sum(axis=1)
    means = tuple(csr_array(diags_array(1 / shares) @ tests @ shape) for shape in shapes)
    return Mortar(stations, shares, joined, means)


def _owner(spans: Floats, places: Floats) -> Indices:
    """The edge that covers each place, or -1."""
    order = np.argsort(spans[:, 0])
    edge = order[np.searchsorted(spans[order, 0], places, side="right") - 1]
    return np.where((spans[edge, 0] <= places) & (places <= spans[edge, 1]), edge, -1)


def _cuts(spans: list[Floats]) -> tuple[Floats, Floats]:
    """The intervals within which each surface is one polynomial."""
    ends = np.unique(np.concatenate([each.ravel() for each in spans]))
    ends = ends[np.append(True, np.diff(ends) > 1e-11 * (ends[-1] - ends[0]))]
    middles = (ends[:-1] + ends[1:]) / 2
    shared = np.all([_owner(each, middles) >= 0 for each in spans], axis=0)
    if not shared.any():
        raise SolveError("The contact surfaces do not face each other.")
    return ends[:-1][shared], ends[1:][shared]


def stations_along(spans: Floats, low: Floats, high: Floats) -> tuple[Floats, Flags]:
    """The ends of each unbroken stretch, and the first surface's corners well inside it."""
    breaks = np.flatnonzero(low[1:] != high[:-1])
    starts, sizes = spans[:, 0], spans[:, 1] - spans[:, 0]
    runs = []
    for first, last in zip(low[np.r_[0, breaks + 1]], high[np.r_[breaks, -1]], strict=True):
        inside = (starts > first + sizes / 4) & (starts < last - sizes / 4)
        runs.append(np.r_[first, np.sort(starts[inside]), last])
    joined = np.concatenate([np.arange(len(run)) < len(run) - 1 for run in runs])
    return np.concatenate(runs), joined[:-1]


def hats(stations: Floats, places: Floats) -> csr_array:
    left = np.searchsorted(stations, places) - 1
    share = (places - stations[left]) / (stations[left + 1] - stations[left])
    return rows_of(
        np.column_stack([1 - share, share]), np.column_stack([left, left + 1]), len(stations)
    )


def _interpolation(mesh: Mesh, name: str, along: int, places: Floats) -> csr_array:
    """The matrix from nodal values to values on the boundary at these places."""
    edges = mesh.boundaries[name]
    edges = edges[_owner(np.sort(mesh.points[edges[:, :2], along]), places)]
    nodes = mesh.points[edges, along] - places[:, None]
    local = nodes[:, :1] / (nodes[:, :1] - nodes[:, 1:2])
    for _ in range(5):  # Newton's method, for curved edges
        miss = np.sum(shape_values(local) * nodes, axis=1)
        local -= (miss / np.sum(shape_gradients(local)[:, :, 0] * nodes, axis=1))[:, None]
    return rows_of(shape_values(local), edges, len(mesh.points))


def rows_of(values: Floats, columns: Indices, width: int) -> csr_array:
    rows = np.repeat(np.arange(len(values)), values.shape[1])
    return coo_array((values.ravel(), (rows, columns.ravel())), (len(values), width)).tocsr()
