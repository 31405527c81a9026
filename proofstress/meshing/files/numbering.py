"""From the numbers that a file gives its nodes or elements to their places in our arrays."""

import numpy as np

from proofstress.arrays import Indices
from proofstress.errors import InputError


class Numbering:
    """`numbers` are those of the things at the places `first`, `first` + 1 and so on."""

    def __init__(self, numbers: Indices, first: int = 0) -> None:
        order = np.argsort(numbers, kind="stable")
        self.numbers, self._places = numbers[order], first + order
        self._is_unbroken = bool(np.all(np.diff(self.numbers) == 1))

    def find(self, numbers: Indices) -> Indices:
        """-1 for a number that is not defined."""
        if not len(self.numbers):
            return np.full(numbers.shape, -1)
        if self._is_unbroken:
            at = np.clip(numbers - self.numbers[0], 0, len(self.numbers) - 1).astype(np.int64)
        else:
            at = np.searchsorted(self.numbers, numbers) % len(self.numbers)
        return np.where(self.numbers[at] == numbers, self._places[at], -1)

    def between(self, first: int, last: int, step: int) -> Indices:
        start, end = np.searchsorted(self.numbers, [first, last + 1])
        return np.asarray(self._places[start:end][(self.numbers[start:end] - first) % step == 0])

    def of_elements(self, nodes: Indices, elements: Indices) -> Indices:
        places = self.find(nodes)
        if len(missing := np.argwhere(places < 0)):
            row, column = missing[0]
            raise InputError(
                f"element {elements[row]} uses node {nodes[row, column]}, which is not defined."
            )
        return places

    def refuse_repeats(self, noun: str) -> None:
        if len(twice := self.numbers[1:][np.diff(self.numbers) == 0]):
            raise InputError(f"{noun} {twice[0]} is defined twice. Give each its own number.")
