"""NGSolve's side of against_peers.py: python ngsolve_solid.py STEP UNKNOWNS"""

import json
import sys
import time

import ngsolve as ng
from netgen.occ import OCCGeometry

shape, wanted, size = OCCGeometry(sys.argv[1]).shape, int(sys.argv[2]), 6.0
for face in shape.faces:
    face.name = {-85: "held", 70: "pulled"}.get(round(face.center[0], 3), "free")
ng.SetNumThreads(2)
for _ in range(2):
    mesh = ng.Mesh(OCCGeometry(shape).GenerateMesh(maxh=size))
    size *= (3 * (mesh.nv + mesh.nedge) / wanted) ** (1 / 3)
mesh.Curve(2)

with ng.TaskManager():
    start = time.perf_counter()
    # With the edges in its coarse space, BDDC would factorise the whole problem.
    space = ng.VectorH1(mesh, order=2, dirichlet="held", wb_withedges=False)
    u, v = space.TnT()
    shear = 210e3 / 2.6
    strains = ng.InnerProduct(ng.Sym(ng.Grad(u)), ng.Sym(ng.Grad(v)))
    form = ng.BilinearForm(
        (2 * shear * strains + 1.5 * shear * ng.div(u) * ng.div(v)) * ng.dx, symmetric=True
    )
    bddc = ng.Preconditioner(form, "bddc")
    form.Assemble()
    load = ng.LinearForm(v[0] * ng.ds("pulled")).Assemble()
    solution = ng.GridFunction(space)
    solution.vec.data = (
        ng.CGSolver(form.mat, bddc.mat, precision=1e-8, maxsteps=2000, printrates=False) * load.vec
    )
    seconds = time.perf_counter() - start
print(
    json.dumps(
        {
            "unknowns": space.ndof,
            "seconds": seconds,
            "work": ng.InnerProduct(solution.vec, load.vec),
        }
    )
)
