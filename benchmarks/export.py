"""Write a drawing as a CAD file, for a peer. Call it in `isolated`: OpenCASCADE prints."""

from proofstress.meshing.session import gmsh_session


def export(drawing, path):
    with gmsh_session() as gmsh:
        drawing.draw(gmsh)
        gmsh.write(str(path))
