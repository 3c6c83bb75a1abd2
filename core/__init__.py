"""A linked-data knowledge graph of manuscripts. The names below are the public interface; all else may change."""

from typing import TYPE_CHECKING

from pecia.errors import EditError, ExportError, InputError, PeciaError, Problem, QueryError, StoreError

if TYPE_CHECKING:
    from pecia.api.catalogue import Catalogue

__all__ = ["Catalogue", "EditError", "ExportError", "InputError", "PeciaError", "Problem", "QueryError", "StoreError"]


def __getattr__(name: str) -> object:
    """`Catalogue` is fetched when it is asked for, so that importing the model imports nothing else."""
    if name == "Catalogue":
        from pecia.api.catalogue import Catalogue

        return Catalogue
    raise AttributeError(f"module 'pecia' has no attribute {name!r}")
