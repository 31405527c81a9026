import pytest
from hypothesis import settings

from proofstress.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
# A longer search, at random: pytest tests/test_properties.py --hypothesis-profile fuzz
settings.register_profile(
    "fuzz", max_examples=20_000, deadline=None, database=None, derandomize=False
)
settings.load_profile("seeded")


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Run the command line in an empty folder: the exit status, and all that it printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PROOFSTRESS_TRACEBACK", "1")

    def run(*arguments):
        status = main([str(each) for each in arguments])
        printed = capsys.readouterr()
        return status, printed.out + printed.err

    return run
