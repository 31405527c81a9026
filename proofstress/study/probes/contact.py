"""The quantities of a contact in two dimensions. `joint_probes` has those of solids."""

from dataclasses import dataclass, replace

import numpy as np

from proofstress.errors import InputError
from proofstress.postprocess import contacts
from proofstress.postprocess.fields import OfContact, StressMeasure
from proofstress.postprocess.readings import Point, Reading
from proofstress.study.probes.placed import Placed, Take, is_first
from proofstress.study.regions import tolerance
from proofstress.study.solution import Solution
from proofstress.units import place


@dataclass(frozen=True)
class OnContact(Placed):
    value: OfContact
    contact: int = 0
    point: Point | None = None
    take: Take = "max"
    replaced_by: str = ""
    measure: StressMeasure = np.ravel  # of vectors, for a resultant

    def __call__(self, solution: Solution) -> Reading:
        contact = solution.states[self.step].contacts[self.contact]
        if self.value == "resultant":
            return contacts.resultant(contact, self.measure)
        if self.value == "force":
            return contacts.force(contact)
        if self.value in ("length", "stick_length"):
            counted = contact.closed if self.value == "length" else contact.sticks
            return contacts.length(contact, counted)
        values = contact.pressure if self.value == "pressure" else contact.shear
        if self.point:
            misses = np.linalg.norm(contact.pair.points - self.point, axis=1)
            allowed = 1.2 * contact.pair.lengths + tolerance(solution.mesh, 0.0)
            if is_first(solution) and np.all(misses > allowed):
                nearest = place(contact.pair.points[np.argmin(misses)], solution.model.letters)
                raise InputError(
                    f"{self.key}.at: is not on the contact, which comes nearest at {nearest}."
                )
            return contacts.traction_at(contact, solution.zones, values, np.array(self.point))
        if self.take == "mean":
            return contacts.mean_traction(contact, values)
        sign = -1 if self.take == "min" else 1
        extreme = contacts.extreme_traction(contact, solution.zones, values, sign)
        return replace(extreme, replaced_by=self.replaced_by)
