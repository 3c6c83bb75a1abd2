"""What one record gives to the indices and to the bibliography."""

import re
from collections.abc import Callable, Iterator

from pecia.export.display.attributes import integer
from pecia.export.display.bearers import naming_bearers
from pecia.export.display.spans import Span, Spans, one_paragraph, plain, printable, shorten, tidy
from pecia.export.display.wording import Wording, is_nameless
from pecia.export.printing.blocks import IndexTerm
from pecia.export.printing.filing import article_pattern
from pecia.export.printing.settings import Settings
from pecia.mappings.display import is_shown
from pecia.mappings.notation.concepts import concept
from pecia.model import DESCRIPTIONS, EntityKind, Kind, Node

_Found = Iterator[tuple[str, ...]]
_LONGEST_HEADING = 140
_SCHEMES = {"mainLanguage": "language", "otherLanguage": "language", "printedOn": "material"}
_NOT_DESCRIPTION = (Kind.RECORD_SOURCE, Kind.REVISION, Kind.AVAILABILITY, Kind.SURROGATES, Kind.DIGITAL_COPY)
_NOT_CITED = (Kind.REVISION, Kind.AVAILABILITY, Kind.SURROGATES, Kind.DIGITAL_COPY, Kind.CITATION)
_AGENTS = (EntityKind.PERSON, EntityKind.ORGANIZATION)


def _walk(node: Node, skipped: tuple[Kind, ...]) -> Iterator[Node]:
    """Yield all statements, but none inside those of the skipped kinds."""
    stack = [node]
    while stack:
        yield (node := stack.pop())
        if node.kind not in skipped:
            stack += (part for part in reversed(node.content) if not isinstance(part, str))


def _is_pages_or_remark(part: Node) -> bool:
    return part.kind is Kind.NOTE or part.aspect == "location" or (part.aspect == "citedRange" and not part.wording)


def _with_author(citation: Spans, before: Spans) -> Spans:
    """A dash stands for the author of the citation before."""
    dash = re.match(r"[—–-]{2,}", citation[0].text)
    author = re.match(r".{3,80}?(?=,? [‘“'\"]|,? ?$)", before[0].text) if dash and before else None
    if not dash or not author:
        return citation
    return tidy([Span(author[0]), citation[0]._replace(text=citation[0].text[dash.end() :]), *citation[1:]])


class Indexer:
    def __init__(self, root: Node, wording: Wording, settings: Settings) -> None:
        self._root, self._wording, self._settings, self._translate = root, wording, settings, settings.translate
        self._nodes = list(_walk(root, (*_NOT_DESCRIPTION, Kind.HOLDING, Kind.CITATION, Kind.BIBLIOGRAPHY)))
        self._own: dict[str, Callable[[], _Found]] = {
            "names": self._names,
            "places": self._places,
            "titles": self._titles,
            "incipits": self._incipits,
            "dates": self._dates,
            "watermarks": self._watermarks,
            "arms": self._arms,
            "shelfmarks": self._shelfmarks,
        }

    def index_terms(self) -> set[IndexTerm]:
        found = set()
        for index in self._settings.indices:
            for heading, *rest in self._own[index]() if index in self._own else self._property(index):
                if shown := shorten(printable(heading).strip(), _LONGEST_HEADING):
                    subheading, filed_as = (*rest, "", "")[:2]
                    marked = heading if "\x9c" in heading or "\x89" in heading else ""
                    found.add(IndexTerm(index, shown, printable(subheading), filed_as or marked))
        return found

    def citations(self) -> list[Spans]:
        """Each work that is cited, without the pages and the remarks on it."""
        found: list[Spans] = []
        texts = self._settings.table("filing")["not_publications"]
        for node in _walk(self._root, _NOT_CITED):
            if node.kind is Kind.CITATION and is_shown(node) and node.get("type") not in texts:
                kept = (p for p in node.content if isinstance(p, str) or not _is_pages_or_remark(p))
                text = plain(words := one_paragraph(self._wording.statement(node.with_content(kept))))
                if re.search(r"[^\W\d]{2}", text) and not text.islower():  # "ch. 5" is a part of the text
                    found.append(_with_author(words, found[-1] if found else []))
        return found

    def _of(self, *kinds: Kind) -> Iterator[Node]:
        return (node for node in self._nodes if node.kind in kinds)

    def _mentions(self, *kinds: EntityKind) -> Iterator[tuple[str, Node]]:
        for node in self._of(Kind.MENTION):
            entity = self._wording.entities.get(node.get("refersTo") or "")
            # A record may give no more than a key, for a list of names that has not been read.
            is_key = entity and not node.wording and re.fullmatch(r"\S*\d\S*", entity.label)
            if entity and entity.kind in kinds and not is_key and not is_nameless(entity.label):
                # The years distinguish namesakes.
                born, died = (dict(entity.values).get(name, "") for name in ("birthYear", "deathYear"))
                is_bare = (born or died) and "-" not in born + died and not re.search(r"\d", entity.label)
                yield f"{entity.label} ({born}–{died})" if is_bare else entity.label, node

    def _names(self) -> _Found:
        roles = self._settings.table("roles")
        for name, mention in self._mentions(*_AGENTS):
            for role in mention.get_all("role") or [""]:
                term = next((term.wording.strip(" .,") for term in mention.children(Kind.ROLE_TERM)), role)
                yield name, self._translate(roles.get(role) or roles.get(term, term))

    def _places(self) -> _Found:
        origins = {self._wording.name(key) for node in self._nodes for key in node.get_all("originPlace")} - {""}
        yield from ((name, self._translate("origin")) for name in origins)
        yield from ((name,) for name, _ in self._mentions(EntityKind.PLACE) if printable(name) not in origins)

    def _titles(self) -> _Found:
        article = article_pattern(self._settings)
        for text in self._of(Kind.TEXT):
            authors = shorten("; ".join(self._wording.authors(text)), 80)
            for title in text.children(Kind.TITLE):
                words = title.wording.rstrip(" .,;:/")
                skipped = (title.get("indicators") or "")[1:] if (title.get("source") or "").endswith("245") else ""
                filed_as = words[int(skipped) :] if skipped.isdecimal() else article.sub("", words)
                yield words, authors, "" if filed_as == words else filed_as

    def _incipits(self) -> _Found:
        most = self._settings.table("filing")["incipit_words"]
        for text in self._of(Kind.TEXT):
            for incipit in text.get_all("incipit"):
                words = incipit.lstrip(" .…|‖").split()
                yield (" ".join(words[:most]).rstrip(",;:.") + ("…" if len(words) > most else ""),)

    def _dates(self) -> _Found:
        for part in self._of(Kind.UNIT, *DESCRIPTIONS):
            first, last = integer(part, "earliestYear"), integer(part, "latestYear")
            if (known := [year + 100_000 for year in (first, last) if year is not None]) and min(known) > 0:
                yield self._wording.style.years(first, last), "", f"{known[0]} {known[-1]}"

    def _watermarks(self) -> _Found:
        for mark in self._of(Kind.WATERMARK_OCCURRENCE):
            cited = [self._wording.name(key) for key in mark.get_all("identicalMark")]
            cited += (self._translate("cf. {}").format(self._wording.name(key)) for key in mark.get_all("similarMark"))
            for motif in [self._wording.style.concept("motif", key) for key in mark.get_all("motif")] or [
                self._translate("other")
            ]:
                yield from ((motif, reference) for reference in cited or [""])

    def _arms(self) -> _Found:
        for arms in self._of(Kind.ARMS_OCCURRENCE):
            coat = self._wording.entities.get(arms.get("refersTo") or "")
            values = dict(coat.values if coat else ())
            named = dict(naming_bearers(arms, coat).values)
            bearer = self._wording.name(named.get("suggestedOwner") or named.get("bearer")) or named.get("bearerName")
            blazon = values.get("blazon") or (coat.label if coat else arms.get("label") or "")
            yield (bearer, shorten(blazon) if "blazon" in values else "") if bearer else (blazon,)

    def _shelfmarks(self) -> _Found:
        former = {
            number.wording
            for holding in self._root.walk()
            if holding.kind is Kind.HOLDING and holding.get("type") == "former"
            for number in holding.children(Kind.IDENTIFIER)
        }
        own = {unit.get("label") for unit in self._of(Kind.UNIT)} - former
        current = self._root.get("shelfmark") or "\0"
        for shelfmark in {value for node in self._nodes for value in node.get_all("otherShelfmark")} - own:
            if not shelfmark.startswith(current):
                yield (shelfmark,)

    def _property(self, name: str) -> _Found:
        for node in self._root.walk():
            if node.kind == name and is_shown(node):
                yield (
                    self._wording.name(node.get("refersTo"))
                    or plain(one_paragraph(self._wording.statement(node))).rstrip("."),
                )
            for value in node.get_all(name):
                if concept(scheme := _SCHEMES.get(name, name), value) if _has_scheme(name) else None:
                    value = self._wording.style.concept(scheme, value)
                is_number = re.fullmatch(r"-?\d{1,9}", value)
                yield self._wording.name(value) or value, "", str(int(value) + 10**9) if is_number else ""


def _has_scheme(name: str) -> bool:
    return _SCHEMES.get(name, name) in ("language", "material", "script", "motif")
