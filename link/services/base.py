"""What every authority service offers."""

from abc import ABC, abstractmethod

from pecia.errors import PeciaError
from pecia.link.matching import Candidate, Name


class ServiceError(PeciaError):
    """A service gave no usable answer. That is never "no match": nothing is cached, and the next run asks again."""


class Service(ABC):
    name: str

    @abstractmethod
    def search(self, name: Name | str) -> list[Candidate]:
        """What the service offers for a name, for `Index` to judge. Empty if it has nothing, or none of that type."""

    @abstractmethod
    def fetch(self, identifier: str) -> Candidate | None:
        """The record of an IRI or a bare id, or that into which it was merged. None if it is unknown or withdrawn."""
