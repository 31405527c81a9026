"""Short ways to type the cases of the tests of supports and loads."""

from proofstress.meshing.session import gmsh_session

E, NU = 210e3, 0.3
MATERIAL = {"youngs_modulus": "210 GPa", "poisson_ratio": NU, "density": "7850 kg/m^3"}


def mm(*parts):
    return [f"{each:.9g} mm" for each in parts]


def newtons(*parts):
    return [f"{each:.9g} N" for each in parts]


def at(**planes):
    return {letter: f"{place} mm" for letter, place in planes.items()}


def sheet(*corners, thickness=10, model="plane-stress", **more):
    outline = [each if isinstance(each, dict) else mm(*each) for each in corners]
    depth = {} if model == "axisymmetric" else {"thickness": f"{thickness} mm"}
    return {"model": model, "outline": outline, **depth, **more}


def oblong(x0, x1, y0, y1, **more):
    return sheet((x0, y0), (x1, y0), (x1, y1), (x0, y1), **more)


def solid(folder, draw):
    """`draw` is given gmsh's OpenCASCADE kernel."""
    with gmsh_session() as gmsh:
        draw(gmsh.model.occ)
        gmsh.model.occ.synchronize()
        gmsh.write(str(path := folder / "part.step"))
    return {"file": str(path)}


def part(geometry, supports, loads, probes=None, **more):
    case = {"kind": "part", "geometry": geometry, "material": MATERIAL}
    return case | {"supports": supports, "loads": loads, "probes": probes or {}, **more}
