"""Writes the wording of a statement with PCC's marks for the names, quotations and references in it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from pecia.mappings.names import roles_in_codes
from pecia.mappings.notation.loci import read_leaf, read_locus
from pecia.mappings.pcc import Element, Questionnaire
from pecia.mappings.pcc.cyrillic import to_ascii
from pecia.mappings.pcc.marks import ASPECTS, GLOSS, HEAD, HEADING, LEAF, LOWERED, MARKS, NO_ROLE, PLACES
from pecia.mappings.pcc.sheet import tidy
from pecia.mappings.tables import load_table
from pecia.mappings.tei import tei_table
from pecia.model import Kind, Node

_BODIES = ("organization", "family", "institution", "repository")
_AROUND = {Kind.QUOTATION: '""', Kind.CITATION: "[]", Kind.LINK: "[]"}


def escape_marks(text: str, characters: str) -> str:
    """Put a backslash before these characters, except within a marked name."""
    return re.sub(
        rf"\\.|<[^<>]*>|\{{[^{{}}]*\}}|([{re.escape(characters)}])", lambda m: ("\\" if m[1] else "") + m[0], text
    )


def is_slot(node: Node) -> bool:
    """Whether a statement was identified by its place in a sentence, and so needs no mark."""
    source = node.get("source") or ""
    return source.startswith("pcc:") and "#" in source


@dataclass(frozen=True, slots=True)
class MarkupWriter:
    questionnaire: Questionnaire
    is_native: bool  # the record was read from a questionnaire
    in_ascii: bool = False

    def write(self, node: Node, element: Element) -> str:
        return tidy(self._content(node, element, element.marks, self.in_ascii and element.marks == "transcription"))

    def transcription(self, node: Node, element: Element, number: str | None) -> str:
        locus = next((part for part in node.content[:1] if isinstance(part, Node) and part.kind is Kind.LOCUS), None)
        leaf = _leaf_citation(locus) if locus else ""
        words = self.write(node.with_content(node.content[bool(leaf) :]), element)
        head = (f"{number}{' ' if leaf else ': '}" if number else "") + (f"{leaf}, " if leaf else "")
        found = HEAD.match(head + words)
        if found and found.end() > len(head.rstrip()) + 1:
            words = re.sub("[.:]", r"\\\g<0>", words, count=1)
        return tidy(head + words)

    def quotation(self, node: Node, element: Element) -> str:
        converts = self.in_ascii and any(map(str.isalpha, node.wording))
        if node.wording[:1] == node.wording[-1:] == '"' and len(node.wording) > 2:
            first, *rest = node.content
            *rest, last = [first.removeprefix('"') if isinstance(first, str) else first, *rest]
            node = node.with_content([*rest, last.removesuffix('"') if isinstance(last, str) else last])
        words = escape_marks(self._content(node, element, "transcription", converts), '"')
        return f'"{words}``"' if converts and not re.search("[A-Za-z`]", words) else f'"{words}"'

    def name(self, mention: Node, element: Element, converts: bool = False, role: str = "") -> str:
        """`role` is one that the place of the name implies."""
        words = tidy(mention.wording)
        text = _escape_in_name(to_ascii(words) if converts else words)
        address = [iri for iri in mention.get_all("authorityId") if re.fullmatch(r"https?://[^\s,<>{}]+", iri)][:1]
        if mention.aspect in PLACES or (mention.get("refersTo") or "").startswith("place/"):
            return f"{{{GLOSS.join([text, *address])}}}"
        aspect = "organization" if mention.aspect in _BODIES else "person"
        glosses = [word for word in ASPECTS if ASPECTS[word] == aspect != self.questionnaire.aspect_of_name(words)]
        roles = (mention.get("recordedRole") or "").split() if self.is_native else mention.get_all("role")
        usual = role or element.role
        if roles != [usual] and not (self.is_native and not roles):
            glosses += (roles if self.is_native else list(map(_in_words, roles))) or ([NO_ROLE] if element.role else [])
        glosses += address + [
            HEADING + _escape_in_name(tidy(form)) for form in mention.get_all("heading")[:1] if form != words
        ]
        return f"<{GLOSS.join(filter(None, [text, ', '.join(glosses)]))}>"

    def _content(self, node: Node, element: Element, marks: str, converts: bool) -> str:
        parts = [part for part in node.content if isinstance(part, str) or part.is_inline]
        for at, part in enumerate(parts):
            if isinstance(part, Node) and marks == "all" and (pair := self._around(part)) and 0 < at < len(parts) - 1:
                before, after = parts[at - 1], parts[at + 1]
                if isinstance(before, str) and isinstance(after, str) and before[-1:] + after[:1] == pair:
                    parts[at - 1], parts[at + 1] = before[:-1], after[1:]
        written = ""
        for part in parts:
            if isinstance(part, str):
                written += self._plain(to_ascii(part) if converts else part, marks)
            else:
                written += "".join(self._marked(part, element, marks, converts, written[-1:]))
        return written

    def _around(self, node: Node) -> str:
        return _AROUND.get(node.kind, "") if self.is_native != (node.kind is Kind.QUOTATION) else ""

    def _plain(self, words: str, marks: str) -> str:
        """In another format's prose, words in quotation marks may as well become a quotation."""
        words = re.sub(r"\\(?=[^\w\s]|$)", r"\\\\", words)

        def unmarked(found: re.Match[str]) -> str:
            if found.lastgroup == "escaped":
                return found[0]
            stays = found.lastgroup in ("quotation", "link") and not self.is_native
            return ("\\" if not stays else "") + found[0][0] + MARKS[marks].sub(unmarked, found[0][1:])

        return MARKS[marks].sub(unmarked, words)

    def _marked(self, node: Node, element: Element, marks: str, converts: bool, before: str) -> Iterator[str]:
        kind, words, target = node.kind, tidy(node.wording), node.get("target") or ""
        is_name = kind is Kind.MENTION and not is_slot(node) and any(map(str.isalpha, words)) and len(words) < 200
        if is_name and marks != "none" and not _only_holds_names(node):
            yield self.name(node, element, converts)
        elif marks == "all" and kind is Kind.QUOTATION and words:
            yield (" " if before.isalnum() else "") + self.quotation(node, element)
        elif marks == "all" and self._around(node) and words and not target.startswith("#"):
            yield f"[{words}]"
        elif marks == "all" and before.strip() and _is_raised(node) and re.fullmatch(r"\d+|[^\W\d_]+", _lowered(words)):
            yield f"|{_lowered(words)}"
        elif kind is Kind.DIMENSIONS and words:
            unit = node.get("unitOfMeasure") or ""
            yield words.replace(" × ", "x" if is_slot(node) else " × ") + (f" {unit}" if unit not in words else "")
        else:
            inner = self._content(node, element, marks, converts)
            yield escape_marks(inner, ",") if kind is Kind.MENTION and is_slot(node) else inner
            if marks == "all" and re.fullmatch(r"https?://[^\s\]]+", target) and target != words:
                yield f" [{target}]"


def _in_words(role: str) -> str:
    """The term for a relator code, if it reads back as that."""
    terms = load_table("roles.toml")["words"].get(role, ())
    return next((str(term) for term in terms if list(roles_in_codes(term)) == [role]), role)


def _escape_in_name(words: str) -> str:
    return re.sub(r"[\\<>{}⟨⟩=]", r"\\\g<0>", words)


def _lowered(words: str) -> str:
    return words.translate(LOWERED)


def _is_raised(node: Node) -> bool:
    return node.kind is Kind.MARKUP and tei_table().is_superscript(node.get("rendition"))


def _only_holds_names(mention: Node) -> bool:
    return not mention.get("refersTo") and any(mention.children(Kind.MENTION))


def _leaf_citation(locus: Node) -> str:
    if re.fullmatch(LEAF, locus.wording):
        return locus.wording
    read = read_locus(locus.wording)
    start = read.start or read_leaf(locus.get("from") or "")
    leaf = str(start).replace(" ", "") if str(start).startswith("p.") else f"f.{start}"
    return leaf if start and read.end in (None, start) and re.fullmatch(LEAF, leaf) else ""
