"""The record that is being converted: its parts and texts, and its statements in words."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import count
from typing import NamedTuple

from pecia.export.display.attributes import imperfection
from pecia.export.display.spans import as_sentence, join, plain, split_paragraphs
from pecia.export.display.style import Style
from pecia.export.display.wording import Wording, is_nameless
from pecia.export.left_behind import left_behind
from pecia.export.marc.builder.draft import BOOK, RecordDraft, Scope, Slot
from pecia.export.marc.builder.finishing import in_script_pair, with_nonfiling_marks
from pecia.export.marc.builder.holdings import first_identifier
from pecia.export.marc.builder.production import language_code
from pecia.export.marc.builder.wording import PARTS, is_apparatus, own_words, parts_in
from pecia.mappings.marc.record import Field
from pecia.mappings.notation.concepts import concept_for
from pecia.mappings.tables import load_table
from pecia.mappings.tei import tei_table
from pecia.model import Entity, Kind, Node, Placement

WEB = ("http://", "https://")
_PARALLEL_TAG = "880"
_LONGEST_QUALIFIER = 40
_PART_NUMBER = re.compile(r"(?i:(?:part|teil|unit)\s*)?(\d{1,3}|[IVX]{1,5}|[A-H])(?:$|[,:]? (?=\(|ff?\.|fols?\b))")
_CLOSED = re.compile(r"[.?!…؟][’”\"')»\]]*$")
# The first letters of each script but Latin, with its code in $6.
_SCRIPTS = (
    ("[\u0600-\u06ff\u0750-\u077f\ufb50-\ufefc]", "/(3/r"),
    ("[\u05d0-\u05ff]", "/(2/r"),
    ("[\u0400-\u052f\ua640-\ua69f]", "/(N"),
    ("[\u0370-\u03ff\u1f00-\u1fff]", "/(S"),
    ("[\u3040-\u9fff\uac00-\ud7af]", "/$1"),
    ("[\u0700-\u074f]", "//r"),
)
_OPENS, _RUNS_ON = re.compile(r"[A-Z\d]"), re.compile(r"(?:[a-z]{2}|[;,:])$")
_LATIN = re.compile("[A-Za-z\u00c0-\u024f\u1e00-\u1eff]")
_ROMANIZED, _ORIGINAL = "(?P<latin>[^\u0590-\u074f]+?)", "(?P<other>[\u0590-\u074f][^A-Za-z]*?)"
_ROMANIZED_FIRST = re.compile(f"{_ROMANIZED}(?: [=/])? {_ORIGINAL}")
_ORIGINAL_FIRST = re.compile(f"{_ORIGINAL}(?: [=/])? (?=[A-Za-zʻʿ]){_ROMANIZED}")


class Part(NamedTuple):
    """The book as a whole, or one of its units."""

    node: Node
    scope: Scope
    texts: list[Node]
    is_nested: bool = False

    def values(self, name: str) -> list[str]:
        """MARC has no unit within a unit, so one that is must state what it has from the outer one."""
        return self.node.get_all(name) if self.is_nested else self.node.own(name)

    def number(self, name: str) -> int | None:
        return next(map(int, self.values(name)), None)


class Book:
    def __init__(self, draft: RecordDraft, has_title: bool = False) -> None:
        self.draft, self.root, self.table = draft, draft.record.root, draft.profile.table["conversion"]
        self.has_title = has_title
        self.words: Mapping[str, str] = {**draft.words, **self.table["words"]}
        self.wording = Wording(draft.record, Style())
        self.parts = [Part(self.root, BOOK, texts_in(self.root)), *self._units(self.root, "")]
        texts = self.parts[0].texts
        # The one text that the title names, and whose notes are those of the book.
        self.main_text: Node | None = None
        if has_title:
            self.main_text = next((text for text in texts if text.aspect == "main"), None)
        elif len(self.parts) == 1 == len(texts) and titles_of(texts[0]) and titles_of(texts[0])[0][0] != "[":
            self.main_text = texts[0]
        self.written: set[int] = set()  # the statements that need no note, by identity
        self.claims: dict[str, list[Entity]] = defaultdict(list)  # all that the record says of an entity, by its key
        for entity in draft.record.entities:
            for key in entity.keys:
                self.claims[key].append(entity)
        self._pairs = count(1)

    def _units(self, whole: Node, outer: str) -> Iterator[Part]:
        units = [part for part in parts_in(whole) if part.kind is Kind.UNIT]
        units += [part for text in all_texts(texts_in(whole)) for part in parts_in(text) if part.kind is Kind.UNIT]
        shelfmark = " ".join((self.root.get("shelfmark") or "").split())
        names = [(first_identifier(unit) or "").removeprefix(shelfmark).strip(" ,:/–—-()") for unit in units]
        stated = [_PART_NUMBER.match(name) for name in names]
        own = [found[1] for found in stated if found]
        numbers = own if len(set(own)) == len(units) else [str(number) for number, _ in enumerate(units, 1)]
        for unit, name, number, is_number in zip(units, names, numbers, stated, strict=True):
            label = f"{self.words['unit']} {outer}{number}"
            name = name[is_number.end() :] if is_number and is_number[1] == number else name
            if name and len(name) <= _LONGEST_QUALIFIER:
                label += f" ({name.translate({ord('('): None, ord(')'): None})})"
            yield Part(unit, Scope(label=label), texts_in(unit), bool(outer))
            yield from self._units(unit, f"{outer}{number}.")

    def matches(self, pattern: str, text: str) -> re.Match[str] | None:
        return re.search(self.table["patterns"][pattern], text, re.IGNORECASE)

    def label_of(self, key: str) -> str:
        entity = self.draft.entities.get(key)
        return " ".join(entity.label.split()) if entity and not is_nameless(entity.label) else ""

    def say(self, node: Node) -> str:
        """A statement as its page on the site words it, in one paragraph."""
        paragraphs = split_paragraphs(self.wording.statement(_for_readers(node)))
        text = plain(join([*map(as_sentence, paragraphs[:-1]), *paragraphs[-1:]], " "))
        return " ".join(text.split()) if any(map(str.isalnum, text)) else ""

    def identifiers(self, addresses: list[str]) -> dict[str, Slot]:
        """The slots for the addresses of authority records, and for those of the things themselves."""
        hosts = load_table("authority_files.toml")["bibliographic"][self.draft.profile.format].get("things", ())
        web = sorted({address for address in addresses if address.startswith(WEB)})
        things = [address for address in web if any(host in address for host in hosts)]
        return {"identifiers": [address for address in web if address not in things], "things": things}

    def add(self, form: str, slots: Mapping[str, Slot], parallel: Mapping[str, Slot] | None = None) -> None:
        """A field about the whole book, and its form in another script."""
        fields, start = self.draft.fields, len(self.draft.fields)
        for each in filter(None, (slots, parallel)):
            self.draft.add(form, BOOK, **each)
        fields[start:] = map(self._with_nonfiling, fields[start:])
        if len(fields) == start + 2:
            (first, second), number = fields[start:], next(self._pairs)
            if self.draft.profile.format == "unimarc":
                fields[start:] = (in_script_pair(each, f"{number:02}", each.subfields[0][1]) for each in fields[start:])
                return
            code = next((code for letters, code in _SCRIPTS if re.search(letters, second.get("a") or "")), "")
            fields[start:] = (
                replace(first, subfields=(("6", f"{_PARALLEL_TAG}-{number:02}"), *first.subfields)),
                Field(_PARALLEL_TAG, second.indicators, (("6", f"{first.tag}-{number:02}{code}"), *second.subfields)),
            )

    def _with_nonfiling(self, field: Field) -> Field:
        at = self.draft.rules.get("nonfiling", {}).get(field.tag)
        if not at and field.tag not in self.table.get("marks_nonfiling", ()):
            return field
        title = field.get("a") or ""
        bare, languages = title.lstrip("[\"'‘“("), ["eng", *self.language_codes]
        articles = (article for language in languages for article in self.table["articles"].get(language, ()))
        if not (article := next((each for each in articles if bare.lower().startswith(each)), None)):
            return field
        marks, rest = list(field.indicators), bare[len(article) :].lstrip("[\"'‘“(ʻʿ")
        if not at:
            return with_nonfiling_marks(field, len(title) - len(rest))
        marks[at - 1] = str(min(len(title) - len(rest), 9))
        return replace(field, indicators="".join(marks))

    @cached_property
    def mentions(self) -> dict[str, list[Node]]:
        """By the key of the entity that they name."""
        found = defaultdict(list)
        for node in self.root.walk():
            for key in node.get_all("refersTo") if node.kind is Kind.MENTION else ():
                found[key].append(node)
        return found

    @cached_property
    def language_keys(self) -> list[str]:
        """The languages of the book, that of most texts first."""
        described = (node for part in self.parts for node in (part.node, *all_texts(part.texts)))
        return [key for key, _ in Counter(key for node in described for key in node.get_all("language")).most_common()]

    @cached_property
    def language_codes(self) -> list[str]:
        codes = (self.table["nearest_languages"].get(key) or language_code(key) for key in self.language_keys)
        return list(dict.fromkeys(filter(None, codes)))

    @cached_property
    def language_names(self) -> list[str]:
        return [self.wording.style.concept("language", key) for key in self.language_keys]

    @cached_property
    def cataloguing_language(self) -> str | None:
        tag = (self.root.get("languageTag") or "").partition("-")[0]
        return language_code(found.key) if tag and (found := concept_for("language", tag)) else None

    def leave(self, node: Node, attribute: str = "") -> None:
        if self.draft.record.format == "tei" and not node.get("source"):  # which only an unusual element has
            rows = tei_table().written
            row = rows.get((node.kind, node.aspect)) or rows.get((node.kind, None))
            node = node.with_values(source=row and f"tei:{row.element}")
        self.draft.warn(left_behind(node, attribute))

    def report_attributes(self) -> None:
        unworded, typed = self.table["unworded"], self.table["unworded_types"].split()
        for node in self.root.walk():
            for name, value in node.values if node.placement is not Placement.DERIVED else ():
                if name == "otherAttribute":
                    self.leave(node, value.partition("=")[0])
                elif name in unworded or (name == "type" and node.kind.name in typed):
                    self.leave(node, unworded.get(name, name))
                elif name == "key" and not any(each.get_all("sameAs") for each in self._entities_of(node)):
                    self.leave(node, name)

    def _entities_of(self, node: Node) -> Iterator[Entity]:
        return filter(None, map(self.draft.entities.get, node.get_all("refersTo")))


def texts_in(whole: Node) -> list[Node]:
    return [part for part in parts_in(whole) if part.kind is Kind.TEXT]


def all_texts(texts: list[Node]) -> Iterator[Node]:
    for text in texts:
        yield text
        yield from all_texts(texts_in(text))


def statements_of(part: Node) -> Iterator[Node]:
    """What is said of a book, a unit or a text itself. Words that stand in no statement are a note."""
    if part.wording.strip():
        yield Node(Kind.NOTE, tuple(each for each in part.content if isinstance(each, str) or each.is_inline))
    for node in part.children():
        if node.placement is Placement.APART and node.kind not in PARTS and not is_apparatus(node):
            yield node
    if words := imperfection(part):
        yield Node(Kind.NOTE, (words,))


def title_words(title: Node) -> str:
    return own_words(title, Kind.LOCUS).strip(" ,;:/")


def titles_of(text: Node) -> list[str]:
    """The titles of a text: one in Latin letters first, and a variant one last."""
    titles = sorted(text.children(Kind.TITLE), key=lambda title: title.get("type") in ("alt", "variant", "sub"))
    worded = filter(lambda words: any(map(str.isalnum, words)), map(title_words, titles))
    forms = (form for words in worded for form in _in_each_script(words))
    return sorted(dict.fromkeys(forms), key=lambda words: not is_latin(words))


def _in_each_script(title: str) -> list[str]:
    """A romanized title and its original are two; "Commentary on" and a title are one."""
    found = _ROMANIZED_FIRST.fullmatch(title) or _ORIGINAL_FIRST.fullmatch(title)
    if not found or re.search(r"\b(on|of|from|to|in|and|the|de|zu|sur)$", found["latin"]):
        return [title]
    fewer, more = sorted(len(found[name].split()) for name in ("latin", "other"))
    return [found["latin"], found["other"]] if more <= 2 * fewer else [title]


def is_latin(words: str) -> bool:
    return 2 * len(_LATIN.findall(words)) >= sum(map(str.isalpha, words))


def parallel_of(first: str, others: list[str]) -> str | None:
    """The form in its own script of a name or a title that is romanized."""
    return next((words for words in others if not is_latin(words)), None) if is_latin(first) else None


def closed(words: str) -> str:
    words = words.rstrip(" ,;:")
    return words if not words or _CLOSED.search(words) else f"{words}."


def capitalised(words: str) -> str:
    """Not "ii + 54", "fol. 3", "s. xv" or "al-Qānūn"."""
    return words[0].upper() + words[1:] if re.match(r"(?![ivxl]+\b|fols\b)(?:[a-z]{4}|de |in )", words) else words


def addresses_in(node: Node) -> list[str]:
    targets = (address for inner in node.walk() for address in (inner.get("target") or "").split())
    return list(dict.fromkeys(address for address in targets if address.startswith(WEB)))


def _for_readers(node: Node) -> Node:
    """A statement without the texts in it, its index terms, and pointers that have no words."""

    def is_kept(inner: Node) -> bool:
        is_pointer = inner.get("target") and not inner.content and inner.kind is not Kind.LOCUS
        return inner.kind not in PARTS and inner.aspect != "index" and not is_pointer

    if all(isinstance(part, str) for part in node.content):
        return node
    content: list[str | Node] = []
    for part in (part for part in node.content if isinstance(part, str) or is_kept(part)):
        # A record may leave the space before a name or a date to its stylesheet.
        is_named = isinstance(part, Node) and part.kind in (Kind.MENTION, Kind.DATE) and _OPENS.match(part.wording)
        if is_named and content and isinstance(content[-1], str) and _RUNS_ON.search(content[-1]):
            content.append(" ")
        content.append(part if isinstance(part, str) else _for_readers(part))
    return node.with_content(content)
