"""The two sources of a part's meshes: a drawing, or a given mesh."""

from proofstress.meshing.files import Imported
from proofstress.meshing.series import Remeshed, Subdivided

Source = Remeshed | Subdivided


class MeshFile(Subdivided):
    """A given mesh, with what else its file says."""

    def __init__(self, imported: Imported) -> None:
        super().__init__(imported.mesh)
        self.imported = imported
