"""Turns a field into a statement that reads as prose: without its label, its codes and the seams of its subfields."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from pecia.export.left_behind import left_behind
from pecia.mappings.names import authorities, roles_in_codes
from pecia.mappings.tables import load_table
from pecia.model import EntityKind, Kind, Node, Placement, Record, keys, values_of
from pecia.model.kinds import PIECES

Content = list[str | Node]

# They describe the field, or are written in another way.
_NOT_CARRIED = frozenset({"source", "authorityId", "recordedRole", "target", "linkage"})
_LINKS = (Kind.LINK, Kind.DIGITAL_COPY)
_NAMED = (Kind.MENTION, Kind.SUBJECT, Kind.IDENTIFIER, Kind.HOLDING, Kind.DIGITAL_COPY, Kind.LINK)
_LONGEST_PLAIN_LABEL = 2  # words
SHORT = 3  # words
_CONTENTS = ("marc21:505", "unimarc:327")
_WEB = ("http://", "https://")


def rules() -> dict[str, Any]:
    return load_table("tei/conversion.toml")


def inline(node: Node) -> Node:
    return replace(node, placement=Placement.INLINE)


def made(kind: Kind, *content: str | Node, **values: object) -> Node:
    """A statement whose parts are all in its sentence."""
    return Node(kind, (), values_of(values.items())).with_content(
        p if isinstance(p, str) else inline(p) for p in content
    )


def paragraph(content: Iterable[str | Node]) -> Node:
    return inline(made(Kind.MARKUP, *content, aspect="paragraph"))


def without(node: Node, *names: str) -> Node:
    return replace(node, values=tuple(pair for pair in node.values if pair[0] not in names))


def words_in(content: Iterable[str | Node]) -> str:
    return "".join(part if isinstance(part, str) else part.wording for part in content)


def joined(runs: Iterable[Sequence[str | Node]], joint: str = ", ") -> Content:
    """A run that ends in punctuation of its own gets no more."""
    content: Content = []
    for run in filter(None, runs):
        if content:
            before, after = words_in(content[-1:]).rstrip(), words_in(run)
            is_closed = before.endswith((",", ";", ":", joint.strip() or ",")) or after.startswith("(")
            content.append(" " if is_closed or (before.endswith(".") and after[:1].isupper()) else joint)
        content += run
    return content


def once_each(statements: Iterable[Node]) -> list[Node]:
    """Of those that say the same, the first; but one with an identifier before one without."""
    found: dict[object, Node] = {}
    for at, node in enumerate(statements):
        words = keys.fold(node.wording) or node.wording
        same = (node.kind, words, node.get("target"), node.get("recordedRole")) if words else at
        if same not in found or (node.get("authorityId") and not found[same].get("authorityId")):
            found[same] = node
    return list(found.values())


def lift(statement: Node) -> Iterator[Node]:
    """A field, and after it those of its subfields that have an element of their own: the support in an extent."""
    if statement.kind is Kind.NOTE and statement.aspect == "general" and (sentences := _sentences(statement)):
        yield from sentences
        return
    # "Selections", "Latin", "Title on spine" and the years in which a variant was used are remarks on a title.
    remarks = [p for p in statement.children(Kind.TITLE_PART) if not p.is_inline and p.aspect != "medium"]
    apart = (p for p in statement.children(Kind.FIELD_PART) if not p.is_inline)
    remarks += (p for p in apart if p.aspect == "label" or p.get("source") in ("marc21:246$f", "marc21:247$f"))
    if remarks and statement.kind is Kind.TITLE:
        yield from lift(statement.with_content(part for part in statement.content if part not in remarks))
        yield made(Kind.NOTE, f"({', '.join(part.wording.rstrip(' :') for part in remarks)})", aspect="onTitle")
        return
    is_plain_support = statement.kind is Kind.SUPPORT and not any(statement.children())
    if is_plain_support and (found := re.fullmatch(rules()["illustrated"], statement.wording)):
        yield from (statement.with_content([found[1]]), made(Kind.DECORATION, found[2]))
        return
    kinds = rules()["lifted"].get(statement.kind, ())
    lifted = [part for part in statement.children(*map(Kind, kinds)) if not part.is_inline] if kinds else []
    yield statement.with_content(part for part in statement.content if part not in lifted) if lifted else statement
    for part in lifted:
        yield from lift(part)


def _sentences(note: Node) -> list[Node]:
    """The sentences of a general note that are on the layout, the hands and so on, and a note of the rest."""
    found = [p for p in note.content if isinstance(p, Node) and p.is_inline and p.kind in rules()["sentences"]]
    if len(found) == 1 and note.content[0] is found[0]:  # what follows goes on with it
        return [replace(found[0], placement=Placement.APART).with_content([*found[0].content, *note.content[1:]])]
    rest = note.with_content(part for part in note.content if part not in found)
    rest = rest.with_content(re.sub("  +", " ", part) if isinstance(part, str) else part for part in rest.content)
    apart = [replace(part, placement=Placement.APART) for part in found]
    return [*apart, _stripped(rest)] if found and rest.wording.strip() else apart


def _stripped(node: Node, label: str = "") -> Node:
    """Without a label, or white space, at its ends."""
    content = list(node.content)
    if content and isinstance(content[0], str):
        content[0] = content[0].removeprefix(label).lstrip()
    if content and isinstance(content[-1], str):
        content[-1] = content[-1].rstrip()
    return node.with_content(content)


class FieldWriter:
    def __init__(self, record: Record, warn: Callable[[str], None]) -> None:
        self._warn = warn
        # A place is left to its wording, in which there may be several.
        named = [entity for entity in record.entities if entity.kind is not EntityKind.PLACE]
        self._iris = {key: iris for each in named if (iris := each.get_all("sameAs")) for key in each.keys}
        self._labels = {key: each.label for each in reversed(named) for key in each.keys}
        self.stated: dict[int, list[tuple[str, object]]] = {}  # attributes for statements within prose, by identity

    def leave(self, node: Node) -> None:
        self._warn(left_behind(node))

    def is_housekeeping(self, node: Node) -> bool:
        format, _, tag = (node.get("source") or "").partition(":")
        tags = rules()["descriptive_tags"].get(format)
        if tags and (node.kind is Kind.REVISION or (node.kind is Kind.NOTE and not node.aspect)):
            return not re.match(tags, tag) and not node.get("parallelForm") and "$" not in tag
        if node.kind is Kind.RECORD_SOURCE and not node.wording:
            return True
        return node.kind in rules()["housekeeping"] or f"{node.kind} {node.aspect}" in rules()["housekeeping"]

    def statement(self, node: Node) -> Node:
        content = self.content(node)
        if node.kind is Kind.MENTION and not node.is_inline and (heading := node.get("heading")):
            content = [heading]
        values: list[tuple[str, object]] = [pair for pair in node.values if pair[0] not in _NOT_CARRIED]
        targets = node.get_all("target")
        if node.kind in _LINKS:
            values.append(("target", " ".join(targets)))
            content = content or [*targets[:1]]
        elif targets:
            content = joined([content, *([inline(made(Kind.LINK, url, target=url))] for url in targets)], " ")
        if node.kind in (Kind.MENTION, Kind.TITLE, Kind.SUBJECT):
            values += self._pointers(node)
        if node.kind is Kind.MENTION:
            values += [("recordedRole", role) for role in self.roles(node)]
        if node.kind in (Kind.MENTION, Kind.DATE) and node.get("doubtful") and not node.get("certainty"):
            values.append(("certainty", "low"))
        values += self.stated.get(id(node), ())
        written = Node(node.kind, (), values_of(values), node.placement).with_content(content)
        return written if node.is_inline else _stripped(written, f"{node.kind.name.capitalize()}:")

    def roles(self, name: Node) -> list[str]:
        """As relator codes. That an `author` is the author goes without saying."""
        coded = [role for code in name.get_all("recordedRole") for role in roles_in_codes(code)]
        roles = list(dict.fromkeys([*name.get_all("role"), *coded]))
        return [] if name.aspect == "author" and roles == ["aut"] else roles

    def _pointers(self, node: Node) -> list[tuple[str, object]]:
        """Addresses go in @ref and other numbers in @key. A name in a note has its heading in @key, or else in @n."""
        given = [found.iri if (found := authorities().known(value)) else value for value in node.get_all("authorityId")]
        given += [iri for key in node.get_all("refersTo") for iri in self._iris.get(key, ())]
        iris = " ".join(dict.fromkeys(iri for value in given if value.startswith(_WEB) for iri in value.split()))
        heading = node.get("heading") if node.is_inline and node.get("heading") != node.wording else None
        if node.aspect == "author" and (node.get("source") or "").startswith(_CONTENTS):  # who may have a heading
            label = self._labels.get(node.get("refersTo") or "", "")
            heading = label if "," in label and keys.fold(label) != keys.fold(node.wording) else heading
        number = node.get("key") or next((value for value in given if not value.startswith(_WEB)), None)
        return [("authorityId", iris), ("key", number or heading), ("number", heading if number else None)]

    def content(self, node: Node) -> Content:
        """Its words, with those of the subfields that stood apart from them."""
        opening: Content = []
        runs: list[Content] = [[]]
        for part in node.content:
            if isinstance(part, str):
                runs[-1].append(part)
            elif part.placement is Placement.DERIVED or not self.is_said(part, node):
                continue
            elif part.kind is Kind.FIELD_PART and part.aspect in ("label", "materials") and not part.is_inline:
                if part.aspect == "materials" or _is_telling(part.wording, node):
                    opening += [part.wording.rstrip(": "), ": "]
            elif part.is_inline:
                runs[-1] += self._piece(part)
            else:
                runs += [self._piece(part), []]
        said = joined(runs, ". " if node.kind in (Kind.TITLE, Kind.RELATED_ITEM) else ", ")
        if node.kind in (Kind.MENTION, Kind.IDENTIFIER):
            return said
        return [*opening, *said] if said else opening[:-1] if node.kind in _LINKS else []

    def is_said(self, part: Node, field: Node) -> bool:
        if part.kind is Kind.ROLE_TERM:
            return part.is_inline or field.kind is not Kind.MENTION  # a name has it as @role
        if part.kind not in PIECES or part.is_inline:
            return True
        if part.aspect in rules()["coded_parts"]:
            return False
        if field.kind is Kind.TITLE and part.aspect in ("medium", "volume"):
            self.leave(part)
            return False
        code = (part.get("source") or "").partition("$")[2]
        is_unknown = bool(code) and not part.aspect and (code.isdigit() or field.kind in _NAMED)
        is_code = part.aspect in rules()["housekeeping_parts"] or (part.aspect, part.kind) == (
            "language",
            Kind.FIELD_PART,
        )
        if is_unknown or is_code or (part.aspect == "materials" and field.kind is Kind.MENTION):
            self.leave(part)
            return False
        return True

    def _piece(self, part: Node) -> Content:
        if part.kind is Kind.FIELD_PART and part.aspect in ("title", "uniformTitle"):
            return [inline(made(Kind.TITLE, *self.content(part)))]
        if part.kind is Kind.FIELD_PART and (number := rules()["number_types"].get(part.aspect)):
            return [inline(made(Kind.IDENTIFIER, part.wording, type=number))]
        is_other_form = part.kind in (Kind.MENTION, Kind.DATE) and part.get("parallelForm")
        is_statement = not part.is_inline and part.kind in (Kind.RESPONSIBILITY, Kind.NOTE, Kind.ROLE_TERM)
        if part.kind in PIECES or part.aspect == "nonfiling" or is_other_form or is_statement:
            return self.content(part)
        written = self.statement(part)
        return [inline(written)] if written.content or part.kind is Kind.MARKUP else []


def _is_telling(label: str, field: Node) -> bool:
    """Whether a label says what neither the element nor the words after it do."""
    if field.kind is Kind.NOTE and field.aspect in (None, "general"):
        return True
    if keys.fold(label)[:6] in keys.fold(field.wording) and not any(map(str.isdigit, label)):
        return False
    if field.aspect and len(field.wording.split()) <= SHORT:  # "Age of the binding: original"
        return True
    words = label.split()
    return len(words) > _LONGEST_PLAIN_LABEL or any(map(str.isdigit, label)) or label in rules()["telling_labels"]
