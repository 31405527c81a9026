import pytest

from proofstress.cases.head_start import start_the_mesher
from proofstress.processes import Helper, isolated


@pytest.mark.parametrize(("reads_a_mesh", "module"), [(False, "generate"), (True, "files")])
def test_the_meshing_process_loads_its_module_ahead(reads_a_mesh, module):
    Helper.stop_all()
    start_the_mesher(reads_a_mesh).join()
    loaded = isolated("Python", eval, "list(__import__('sys').modules)")
    assert f"proofstress.meshing.{module}" in loaded
