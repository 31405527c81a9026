"""The contacts and the bolts of the analyst's part."""

from collections.abc import Iterator
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from proofstress.cases import joints
from proofstress.cases.part import schema
from proofstress.cases.part.axes import Axes
from proofstress.cases.part.hand import ours
from proofstress.cases.part.selection import Picker
from proofstress.errors import InputError, refuse, suggest
from proofstress.geometry.drawing import is_apart
from proofstress.meshing.mesh import Mesh
from proofstress.results.record import Check, Listing
from proofstress.solvers.mortar import RigidPlane
from proofstress.study.model import LOADED, Bolt, Contact, Probe, Step
from proofstress.study.pairing import hull_of
from proofstress.study.refinement import Study
from proofstress.study.seats import Seat
from proofstress.study.solution import Solution
from proofstress.study.touching import Touch, touches
from proofstress.units import figure

if TYPE_CHECKING:
    from proofstress.study.joint_probes import OfBolt

_CLOSED, _TIGHTENED = "the closing of the fits", "the tightening of the bolts"  # names of steps
JOINTS = "joints"  # of their table

_touching: WeakKeyDictionary[Mesh, list[Touch]] = WeakKeyDictionary()  # each load case asks


def _touches(mesh: Mesh) -> list[Touch]:
    if mesh not in _touching:
        hulls = {name: hull_of(mesh, name) for name in mesh.body_names}
        _touching[mesh] = list(touches(mesh, hulls))
    return _touching[mesh]


def with_every_pair(case: schema.Part, mesh: Mesh) -> schema.Part:
    """In place of `bodies = "all"`, a contact for each pair that touches and has none."""
    if not (case.contacts and (every := case.contacts[-1]).is_of_all):
        return case
    *listed, key = *case.contacts[:-1], f"contacts[{len(case.contacts)}]"
    own, found = [(e.bodies[0], e.bodies[-1]) for e in listed], _touches(mesh)
    for pair in every.bonded:
        if not any({*pair} == {*each.bodies} and each.gap is None for each in found):
            raise InputError(f"{key}.bonded: {' and '.join(pair)} have no face in common.")
    pairs = [e.bodies for e in found if e.gap is not None and not is_apart(*e.bodies, own)]
    if not pairs:
        raise InputError(
            f"{key}: no other bodies touch. `proofstress inspect` lists those that do."
        )
    more = [every.model_copy(update={"bodies": [*pair], "bonded": []}) for pair in pairs]
    return case.model_copy(update={"contacts": [*listed, *more]})


def contacts_of(case: schema.Part, axes: Axes, picker: Picker) -> list[Contact]:
    contacts = []
    for number, typed in enumerate(case.contacts, 1):
        key, plane = f"contacts[{number}]", None
        for letter, at in typed.plane.coordinates.items() if typed.plane else ():
            plane = RigidPlane(axes.coordinate(letter, f"{key}.plane"), at)
        on = picker.pick(typed.on, f"{key}.on") if typed.on else None
        sides = typed.bodies, (on, None), plane, typed.friction
        if typed.interference is None:
            contacts.append(Contact(*sides, key=key))
        else:
            overlap = typed.interference / 2
            contacts.append(Seat(*sides, on_a_diameter=True, key=key, overlap=overlap))
    return contacts


def bolts_of(case: schema.Part, mesh: Mesh) -> list[Bolt]:
    for number, typed in enumerate(case.bolts, 1):
        if typed.body not in mesh.body_names:
            advice = suggest(typed.body, mesh.body_names)
            raise refuse(f"bolts[{number}].body", f'"{typed.body}"', advice)
    return [
        Bolt(typed.body, tuple(typed.axis) if typed.axis else None, f"bolts[{number}]")
        for number, typed in enumerate(case.bolts, 1)
    ]


def steps_of_assembly(case: schema.Part) -> list[Step]:
    """Those before the loads."""
    overlaps = [each.overlap or (each.interference or 0.0) / 2 for each in case.contacts]
    steps = [Step(_CLOSED, overlaps=overlaps, friction=False)] if case.contacts else []
    if case.bolts:
        preloads = [each.preload for each in case.bolts]
        steps.append(Step(_TIGHTENED, after=_CLOSED if steps else None, preloads=preloads))
    return steps


def probe_in_a_bolt(case: schema.Part, value: "OfBolt", body: str | None) -> Probe:
    from proofstress.study.joint_probes import InBolt  # it loads the compiler

    return InBolt(value, [each.body for each in case.bolts].index(body) if body else 0)


def probes(case: schema.Part) -> dict[str, Probe]:
    """Those that every case with bolts has."""
    if not case.bolts:
        return {}
    from proofstress.study.joint_probes import clamped_friction_used, clamping_lost

    values: tuple[OfBolt, ...] = "bolt_force", "bolt_shear", "bolt_bending"
    in_bolts = {
        f"{bolt.body}.{value}": probe_in_a_bolt(case, value, bolt.body)
        for bolt in case.bolts
        for value in values
    }
    of_joints = {
        ours(case, joints.LOST): clamping_lost,
        ours(case, joints.USED): clamped_friction_used,
    }
    return {**in_bolts, **of_joints}


def described(case: schema.Part, name: str) -> tuple[str, str] | None:
    """The unit and the label of one of those."""
    own = (joints.OF_BOLTS | joints.OF_JOINTS).get(name.rpartition(".")[2])
    return own if case.bolts and name not in case.probes else None


def checks(case: schema.Part, study: Study[Solution]) -> Iterator[tuple[str, Check]]:
    names = {each: ours(case, each) for each in joints.OF_JOINTS if case.bolts}
    estimates = {e: study.estimates[name] for e, name in names.items() if name in study.estimates}
    limits = joints.Limits(case.criteria.clamp_safety, case.criteria.slip_safety)
    return ((ours(case, name), check) for name, check in limits.checks(estimates))


def listing(case: schema.Part, finest: Solution) -> dict[str, Listing]:
    """Which bodies are bonded, and which are in contact."""
    mesh = finest.model.meshes.first
    if not (mesh.body_names[1:] or case.contacts):
        return {}
    rows: list[list[str | float | None]] = []
    for contact, tractions in zip(
        finest.model.contacts, finest.states[LOADED].contacts, strict=True
    ):
        areas, closed = tractions.pair.areas, tractions.closed
        sticks = areas[tractions.sticks].sum() / (areas[closed].sum() or 1.0)
        state = (
            "open"
            if not closed.any()
            else f"sticks on {100 * sticks:.0f} %"
            if contact.friction
            else "closed"
        )
        bodies = ", ".join([*contact.bodies, "rigid plane"][:2])
        rows.append([bodies, f"{contact.key}, friction {figure(contact.friction)}", state])
    for touch in _touches(mesh) if mesh.dimension == 3 or not case.contacts else ():
        if touch.gap is None or not is_apart(*touch.bodies, case.apart):
            joint = "bonded" if touch.gap is None else "none: they pass through each other freely"
            rows.append([", ".join(touch.bodies), joint, ""])
    title = "Joints between the bodies"
    return (
        {JOINTS: Listing(title=title, columns=["Bodies", "Joint", "Under load"], rows=rows)}
        if rows
        else {}
    )
