"""Write the geometry of the benchmarks that an outline cannot give: ellipses and solids."""

from pathlib import Path

from proofstress.meshing.session import gmsh_session

CASES = Path(__file__).parents[1] / "proofstress" / "cases"


def quarter(occ, z):
    ring = occ.cut(
        [(2, occ.addDisk(0, 0, z, 3250, 2750))], [(2, occ.addDisk(0, 0, z, 2000, 1000))]
    )[0]
    return occ.intersect(ring, [(2, occ.addRectangle(0, 0, z, 4000, 4000))])[0]


def save(gmsh, path):
    gmsh.model.occ.synchronize()
    gmsh.write(str(path))


if __name__ == "__main__":
    with gmsh_session() as gmsh:
        quarter(gmsh.model.occ, 0)
        save(gmsh, CASES / "validation" / "le1.step")
    with gmsh_session() as gmsh:
        occ = gmsh.model.occ
        # Two layers, so that the outer face has an edge along its middle.
        layers = [occ.extrude(quarter(occ, z), 0, 0, 300)[1] for z in (-300, 0)]
        gmsh.option.setNumber("Geometry.OCCUnionUnify", 0)
        occ.fuse(layers[:1], layers[1:])
        save(gmsh, CASES / "examples" / "elliptic-plate.step")
    for name, sides in {"column": (25, 25, 1000), "square-plate": (250, 250, 5)}.items():
        with gmsh_session() as gmsh:
            gmsh.model.occ.addBox(0, 0, 0, *sides)
            save(gmsh, CASES / "validation" / f"{name}.step")
