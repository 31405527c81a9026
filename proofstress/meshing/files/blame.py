"""Name the card of a deck in whatever is found wrong with it."""

from collections.abc import Iterator
from contextlib import contextmanager

from proofstress.errors import InputError


@contextmanager
def blaming(card: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{card} cannot be read: {error}.") from None
