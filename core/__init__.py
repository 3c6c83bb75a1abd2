"""A linked-data knowledge graph of manuscripts. The names below are the public interface; all else may change."""

from importlib import import_module
from typing import TYPE_CHECKING

from pecia.errors import EditError, ExportError, InputError, PeciaError, Problem, QueryError, StoreError

if TYPE_CHECKING:
    from pecia.catalogue.catalogue import Catalogue
    from pecia.catalogue.identify import ArmsReport, CoatMatch
    from pecia.catalogue.link.reports import Link, LinkReport
    from pecia.catalogue.printing import PrintReport
    from pecia.catalogue.reports import ExportReport, IngestReport, MatchedName, MatchReport, PushReport
    from pecia.catalogue.search import FacetValue, Period, SearchReport, SearchResult
    from pecia.edit.reports import Difference, HistoryEntry, UpdateReport
    from pecia.graph.sparql.explanation import Explanation, Gap, Meaning
    from pecia.graph.sparql.named_queries import NamedQuery, Parameter
    from pecia.graph.sparql.results import Results
    from pecia.store.backup import BackupReport
    from pecia.store.check import CheckReport
    from pecia.store.validation.findings import Finding, ValidationReport

__all__ = [
    "ArmsReport",
    "BackupReport",
    "Catalogue",
    "CheckReport",
    "CoatMatch",
    "Difference",
    "EditError",
    "Explanation",
    "ExportError",
    "ExportReport",
    "FacetValue",
    "Finding",
    "Gap",
    "HistoryEntry",
    "IngestReport",
    "InputError",
    "Link",
    "LinkReport",
    "MatchReport",
    "MatchedName",
    "Meaning",
    "NamedQuery",
    "Parameter",
    "PeciaError",
    "Period",
    "PrintReport",
    "Problem",
    "PushReport",
    "QueryError",
    "Results",
    "SearchReport",
    "SearchResult",
    "StoreError",
    "UpdateReport",
    "ValidationReport",
]

# A name is fetched from its module when it is asked for, so that importing the model imports nothing else.
_HOMES = {
    "catalogue.catalogue": "Catalogue",
    "catalogue.identify": "ArmsReport CoatMatch",
    "catalogue.link.reports": "Link LinkReport",
    "catalogue.printing": "PrintReport",
    "catalogue.reports": "ExportReport IngestReport MatchedName MatchReport PushReport",
    "catalogue.search": "FacetValue Period SearchReport SearchResult",
    "edit.reports": "Difference HistoryEntry UpdateReport",
    "graph.sparql.explanation": "Explanation Gap Meaning",
    "graph.sparql.named_queries": "NamedQuery Parameter",
    "graph.sparql.results": "Results",
    "store.backup": "BackupReport",
    "store.check": "CheckReport",
    "store.validation.findings": "Finding ValidationReport",
}


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"pecia.{home}"), name)
    raise AttributeError(f"module 'pecia' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
