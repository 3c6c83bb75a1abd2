"""A statement as HTML: the cataloguer's words with their typography, and links from the names in them."""

import re
from collections.abc import Mapping
from dataclasses import replace
from urllib.parse import quote

from markupsafe import Markup, escape

from pecia.api.web.site.assets import is_web_address
from pecia.api.web.site.directions import direction, with_runs_apart
from pecia.catalogue.search import years_in_words
from pecia.mappings.display import in_words, is_label, is_shown
from pecia.model import Entity, Kind, Node, Placement

_BLOCKS = frozenset({"paragraph", "block", "list", "item", "stanza", "verse", "table", "row"})
_TAGS = {"emphasis": "em", "foreign": "i", "mentioned": "i", "added": "ins", "deleted": "del", "expanded": "i"}
_RENDITIONS = {"ital": "i", "bold": "b", "underl": "u", "sub": "sub", "sup": "sup", "strike": "s"}
_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_LANGUAGE_TAG = re.compile(r"[A-Za-z]{2,8}(-[A-Za-z0-9]{1,8})*")
_TRANSCRIBED = frozenset({Kind.RUBRIC, Kind.INCIPIT, Kind.EXPLICIT, Kind.FINAL_RUBRIC, Kind.COLOPHON})
_ON_THEIR_OWN_LINES = frozenset({Kind.BIBLIOGRAPHY, Kind.SURROGATES, Kind.RECORD_SOURCE})
_LAST_SIGN = re.compile(r"[.,;:/=?!–-](?:</\w+>|\s)*$")
_LOOSE_END = re.compile(r"\s*[,;:/=]\s*$")
_LINES = re.compile(r'\s*\n\s*(?=<span class="block)|(?<=</span><!---->)\s+')
_END_OF_A_COUNT = re.compile(r"(?:\b(?:leaves|folios|pages|ff\.?|[ivx]+)|[\d)]) $")
_DOUBTED = '<abbr class="doubt" title="The cataloguer is not sure of this">(?)</abbr>'


def years_of(node: Node) -> tuple[int | None, int | None]:
    first, last = (whole(node, name) for name in ("startYear", "endYear"))
    return first, last


def whole(node: Node, name: str) -> int | None:
    value = node.get(name) or ""
    return int(value) if value.removeprefix("-").isdecimal() else None


def _runs_together(node: Node, number: int) -> bool:
    """Whether a date, a place or a size follows another statement with no sign between: "249 leaves 290 × 200"."""
    if node.kind not in (Kind.ORIGIN, Kind.EXTENT) or not number:
        return False
    part, before = node.content[number], node.content[number - 1]
    if isinstance(part, str) or not isinstance(before, str):
        return False
    if before == " " and number > 1 and isinstance(other := node.content[number - 2], Node):
        kinds = {part.kind, other.kind}
        is_pair = kinds in ({Kind.DATE}, {Kind.DATE, Kind.MENTION}) or (
            part.kind is Kind.DIMENSIONS and Kind.MARKUP not in kinds
        )
        return is_pair and other.is_inline and other.wording[-1:] not in ",;:"
    return part.kind is Kind.DIMENSIONS and bool(_END_OF_A_COUNT.search(before))


class Prose:
    """The private methods give HTML in plain strings, which are much quicker to join."""

    def __init__(self, root: str, entities: Mapping[str, Entity]) -> None:
        self._root, self._entities = root, entities

    def statement(self, node: Node) -> Markup:
        """With all that is inside it."""
        return self._finished(self._whole(node, "ltr", False, is_row=True))

    def term(self, node: Node, link: str | None = None) -> Markup:
        """Without the punctuation that closed it. `link` is the key of an entity to lead to, if it names none."""
        closing = (node.get("punctuation") or "").strip()
        if closing and not closing.strip(".,;:/=- ") and all(child.is_inline for child in node.children()):
            node = replace(node, values=tuple(pair for pair in node.values if pair[0] != "punctuation"))
        return self._finished(self._whole(node, "ltr", False, is_row=True, key=link).replace(" -- ", " — "))

    def own_words(self, node: Node) -> Markup:
        """What a book, a unit or a text says outside the statements that are apart from it."""
        return self._finished(self._directed(node, self._words(node, direction(node.wording), False), "ltr", "block"))

    def _finished(self, html: str) -> Markup:
        html = _LINES.sub("", html).replace("<!---->", "").strip()
        # An escaped character ends in a semicolon too.
        return Markup(html if re.search(r"&#?\w+;$", html) else _LOOSE_END.sub("", html))

    def _whole(self, node: Node, around: str, in_link: bool, is_row: bool = False, key: str | None = None) -> str:
        address = None if in_link else self._address(node, key)
        wording = node.wording
        way = direction(wording) if wording else around
        html = self._words(node, way, in_link or bool(address)) or self._without_words(node, bool(address))
        if html:
            html = self._typeset(node, html, is_row)
            if address:
                outside = ' rel="noopener nofollow"' * is_web_address(address)
                html = f'<a href="{escape(address)}"{outside}>{html}</a>'
            if not node.is_inline:
                html = f"{escape(node.get('leadingPunctuation') or '')}{html}{escape(node.get('punctuation') or '')}"
            html = self._directed(node, html, around, "block" if is_row else "")
            if node.get("certainty") in ("low", "medium") and "?" not in wording:
                html += _DOUBTED
        return html if node.kind is Kind.MARKUP else self._with_those_apart(node, html, around, in_link, is_row)

    def _with_those_apart(self, node: Node, html: str, around: str, in_link: bool, is_row: bool) -> str:
        if node.kind is Kind.DIMENSIONS and not node.wording:
            return html
        for child in node.children():
            if child.placement is not Placement.APART or not is_shown(child):
                continue
            # Index terms and bare dates say again, for machines, what the words have said.
            if node.wording and (child.aspect == "index" or (child.kind is Kind.DATE and not child.content)):
                continue
            if is_label(child):
                if not (is_row and child.get("runsOn")):  # else it is the label of the row
                    html = f"<i>{escape(child.wording.rstrip(': '))}:</i> {html}"
            elif more := self._whole(child, around, in_link):
                if child.kind is Kind.HEADING or (
                    node.kind in _ON_THEIR_OWN_LINES and child.kind is not Kind.FIELD_PART
                ):
                    html += f'<span class="block {"label" * (child.kind is Kind.HEADING)}">{more}</span><!---->'
                elif child.kind is Kind.NOTE and html:
                    html += f' <span class="aside">{more}</span>'
                else:
                    ends = not html or html.endswith("<!---->") or _LAST_SIGN.search(html[-80:])
                    html += f"{' ' if ends else ', '}{more}"
        return html.lstrip()

    def _words(self, node: Node, way: str, in_link: bool) -> str:
        parts = []
        for number, part in enumerate(node.content):
            if isinstance(part, str):
                text = part.translate(_LOWERED) if "sup" in (node.get("rendition") or "") else part
                parts.append(with_runs_apart(text) if way == "ltr" else str(escape(text)))
            elif part.is_inline and is_shown(part):
                html = self._whole(part, way, in_link)
                if html and _runs_together(node, number):
                    parts[-1] = f"{parts[-1].rstrip()}; "
                if part.kind is Kind.DIMENSIONS and part.wording:
                    after = next((text for text in node.content[number + 1 :][:1] if isinstance(text, str)), "")
                    html += self._unit_and_type(part, "".join(parts[-1:])[-40:] + part.wording + after[:20])
                # A record that names a place by its key alone may leave no space before it.
                parts.append(
                    f" {html}" if html and parts and not part.wording and not parts[-1][-1:].isspace() else html
                )
        return "".join(parts) if any(map(str.strip, parts)) else ""

    def _address(self, node: Node, key: str | None) -> str | None:
        if not node.values and not key:
            return None
        target, key = node.get("target") or node.get("facsimile") or "", node.get("refersTo") or key
        address = f"{self._root}/{quote(key)}" if key in self._entities and key else None
        address = address or (target if is_web_address(target) else None)
        inner = (each for part in node.children() if part.is_inline for each in part.walk())
        return None if address and any(each.get("refersTo") or each.get("target") for each in inner) else address

    def _typeset(self, node: Node, html: str, is_row: bool) -> str:
        aspect, rendition = node.aspect or "", (node.get("rendition") or "").lower()
        tags = [tag for word, tag in _RENDITIONS.items() if word in rendition] if rendition else []
        if node.kind is Kind.MARKUP:
            tags = tags or [_TAGS.get(aspect, "i" if aspect == "highlight" and not rendition else "")]
            if aspect == "supplied" and "[" not in node.wording:
                html = f"⟨{html}⟩"
            elif aspect in ("sic", "unclear", "damaged", "surplus"):
                html = f'<span class="unsure" title="{aspect}">{html}</span>'
        elif node.kind is Kind.TITLE and node.get("type") != "desc":
            tags = ["cite"]
        elif node.kind is Kind.QUOTATION or (node.kind in _TRANSCRIBED and not is_row):
            tags = ["i"]
        if node.kind in (Kind.INCIPIT, Kind.EXPLICIT) and node.get("defective") == "true":
            html = f"‖ {html}" if node.kind is Kind.INCIPIT else f"{html} ‖"
        kind = node.get("subtype") or node.get("type") if node.kind is Kind.IDENTIFIER and not node.is_inline else None
        if kind and kind != "shelfmark":
            html += f' <span class="aside">({escape(in_words(kind))})</span>'
        if node.kind is Kind.DIMENSIONS and node.wording and not node.is_inline:
            html += self._unit_and_type(node, node.wording)
        for tag in filter(None, tags):
            html = f"<{tag}>{html}</{tag}>"
        return html

    def _directed(self, node: Node, html: str, around: str, as_block: str) -> str:
        if not html:
            return ""
        tag, way = node.get("languageTag") or "", direction(node.wording) if node.wording else around
        attributes = f' lang="{tag}"' * bool(_LANGUAGE_TAG.fullmatch(tag)) + f' dir="{way}"' * (way != around)
        if node.kind is Kind.MARKUP and node.aspect in _BLOCKS:
            return f'<span class="block {node.aspect}"{attributes}>{html}</span><!---->'
        if as_block and way != around:
            return f'<span class="block"{attributes}>{html}</span><!---->'
        return f"<span{attributes}>{html}</span>" if attributes else html

    def _unit_and_type(self, dimensions: Node, said: str) -> str:
        units = (each.get("unitOfMeasure") for each in dimensions.walk())
        unit, kind = next(filter(None, units), ""), in_words(dimensions.get("type") or "")
        is_said = re.search(rf"\d\W*(?:{re.escape(unit)}|[cm]m)\b\D*$", said)
        html = f"\u00a0{escape(unit)}" if unit and not is_said else ""
        return html + (f' <span class="aside">({escape(kind)})</span>' if kind[:3].lower() not in said.lower() else "")

    def _without_words(self, node: Node, is_link: bool) -> str:
        """What a statement says in its attributes alone."""
        if not node.values and node.kind is not Kind.DIMENSIONS:
            return ""
        text, get = "", node.get
        if entity := self._entities.get(get("refersTo") or ""):
            text = entity.label if next(node.children(Kind.MENTION), None) is None else ""
        elif is_link or get("target"):
            text = re.sub(r"(?i)^https?://(www\.)?", "", get("target") or "")
            text = text if len(text) < 70 else f"{text[:60]}…"
        elif node.kind is Kind.LOCUS:
            text = "–".join(dict.fromkeys(filter(None, (get("from"), get("to")))))
        elif node.kind is Kind.DATE:
            text = years_in_words([years_of(node)]) or get("when") or ""
        elif node.kind is Kind.MEASURE and (amount := _amount(node)):
            kind = in_words(get("type") or node.aspect or "")
            text = " ".join(filter(None, (kind and f"{kind}:", amount, get("unitOfMeasure"))))
        elif node.kind is Kind.DIMENSIONS and (sides := list(filter(None, map(_amount, node.children())))):
            return str(escape(" × ".join(sides))) + self._unit_and_type(node, "")
        elif node.kind is Kind.LAYOUT:
            counts = {"column": get("columns"), "written line": get("writtenLines"), "ruled line": get("ruledLines")}
            text = ", ".join(f"{n.replace(' ', '–')} {noun}{'s' * (n != '1')}" for noun, n in counts.items() if n)
        elif node.kind is Kind.HAND and node.aspect != "overview":
            text = in_words(get("recordedScript") or "")
        return with_runs_apart(text)


def _amount(measure: Node) -> str:
    bounds = (measure.get("minimum") or measure.get("atLeast"), measure.get("maximum") or measure.get("atMost"))
    return measure.wording or measure.get("quantity") or "–".join(filter(None, bounds))
