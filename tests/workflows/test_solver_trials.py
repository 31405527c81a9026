"""What `doctor` compiles ahead."""

import re
from importlib import import_module
from pathlib import Path

import pytest

import proofstress
from proofstress.errors import SolveError
from proofstress.processes import isolated, own_helper
from proofstress.workflows import solver_trials


def kernels_left_out():
    """A private kernel is compiled into those that call it."""
    solver_trials.try_all()
    root, used = Path(proofstress.__file__).parent, {}
    for path in root.rglob("*.py"):
        for name in re.findall(r"^@compiled\ndef ([a-z]\w*)", path.read_text("utf-8"), re.M):
            module = ".".join(path.relative_to(root.parent).with_suffix("").parts)
            used[f"{module}.{name}"] = getattr(import_module(module), name).signatures
    return len(used), [name for name, signatures in used.items() if not signatures]


def test_the_trials_call_every_kernel():
    with own_helper():  # in which no other test has called one
        count, left_out = isolated("The solver", kernels_left_out)
    assert count > 20
    assert left_out == []


def test_a_wrong_answer_is_named(monkeypatch):
    monkeypatch.setattr(solver_trials.packed, "multiply", lambda *_: None)
    with pytest.raises(SolveError, match="product test is out by 1"):
        solver_trials._packed_products()
