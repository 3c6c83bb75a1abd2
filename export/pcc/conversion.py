"""A record from another format as a describer would answer for it: nothing twice, and no housekeeping."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from pecia.export.display.attributes import imperfection
from pecia.export.left_behind import is_housekeeping, left_behind
from pecia.export.marc.builder.wording import PARTS, adds_words, statement_text
from pecia.export.pcc.answers import Answer
from pecia.model import Kind, Node, Placement, Record, keys

# The commentaries that may only repeat a composed sentence, with the sentences and the words that those imply.
_COMMENTS_ON = {"1.8": ("1.6", "1.7"), "3.2": ("1.3", "3.1")}
_IMPLIED = "x mm leaf leaves folio folios f ff fol fols codex"
_LOCAL_CODE = re.compile(r"^unimarc:9\d\d\$\d")  # the links and codes in a national field
_ONE_LINE = (Kind.RELATED_ITEM, Kind.SUBJECT)


def prepared(record: Record, warn: Callable[[str], None]) -> Record:
    """`warn` is told of what is left behind."""
    labels = {key: entity.label for entity in reversed(record.entities) for key in entity.keys}
    for entity in record.entities:
        for place in filter(labels.get, entity.get_all("readAs")[:1]):
            labels |= dict.fromkeys(entity.keys, labels[place])

    def tidied(node: Node) -> Node:
        if node.kind is Kind.MENTION and not node.get("fieldNumber"):
            if node.get("authorityId"):
                warn(left_behind(node, "ref"))
            node = replace(node, values=tuple(pair for pair in node.values if pair[0] != "authorityId"))
        if node.kind is Kind.MENTION and node.aspect == "country" and len(node.get_all("refersTo")) == 1:
            node = node.with_values(heading=labels.get(node.get("refersTo") or ""))  # "English" is no place
        if (
            node.kind is Kind.MENTION
            and node.get("role")
            and not node.get("heading")
            and len(node.get_all("refersTo")) == 1
        ):
            # A name in two scripts, or in a short form, would be read back as another person.
            label = labels.get(node.get("refersTo") or "")
            node = node if not label or keys.fold(label) == keys.fold(node.wording) else node.with_values(heading=label)
        if node.kind is Kind.SECUNDO_FOLIO and not node.is_inline:
            return node.with_content(["Secundo folio: ", *node.content])
        if node.kind in _ONE_LINE and node.get("fieldNumber"):
            return node.with_content([statement_text(node)])
        content = list(kept(node))
        if node.kind in PARTS and (words := imperfection(node)):
            content.append(Node(Kind.NOTE, (words,)))
        return node.with_content(content)

    def kept(whole: Node) -> Iterator[str | Node]:
        owners = (name for note in whole.children(Kind.PROVENANCE) for name in note.walk() if name.get("role"))
        in_notes = {name.get("refersTo") for name in owners} - {None}
        for part in whole.content:
            if isinstance(part, str):
                yield part
                continue
            is_owner_again = (
                part.get("fieldNumber") and part.get("refersTo") in in_notes and part.get_all("role") == ["fmo"]
            )
            is_code = _LOCAL_CODE.search(part.get("source") or "") or is_housekeeping(part)
            if is_owner_again or is_code or (whole.kind, part.kind) == (Kind.HOLDING, Kind.FIELD_PART):
                warn(left_behind(part))
            else:
                yield part if part.placement is Placement.DERIVED else tidied(part)

    return replace(record, root=tidied(record.root))


def with_givers_headings(record: Record) -> Record:
    """The source in MARC 541 gets the heading that it was joined to, or it would be read back as another person."""
    labels = {key: entity.label for entity in record.entities for key in entity.keys}

    def named(note: Node) -> Node:
        givers = [key for transfer in note.children(Kind.TRANSFER) for key in transfer.get_all("transferredFrom")]
        names = [name for name in note.children(Kind.MENTION) if not name.get("refersTo") and not name.get("heading")]
        if len(givers) != 1 or len(names) != 1:
            return note
        name = names[0].with_values(heading=labels.get(givers[0]))
        return note.with_content(name if part is names[0] else part for part in note.content)

    content = (
        named(part) if isinstance(part, Node) and part.get("source") == "marc21:541" else part
        for part in record.root.content
    )
    return replace(record, root=record.root.with_content(content))


def without_repeats(answers: list[Answer]) -> list[Answer]:
    """Of the answers for a book or a part, those that say something new."""

    def said(*numbers: str) -> list[str]:
        return [answer.text.replace("x", " x ") for answer in answers if answer.number in numbers]

    def is_new(answer: Answer) -> bool:
        if answer.number in _COMMENTS_ON:
            return adds_words(answer.text.replace("x", " x "), *said(*_COMMENTS_ON[answer.number]), _IMPLIED)
        is_heading = answer.statement is not None and answer.statement.kind is Kind.HEADING
        return not is_heading or adds_words(answer.text.partition(": ")[2].replace("x", " x "), *said("1.4"))

    return list({(each.number, each.text, id(each.holder)): each for each in answers if is_new(each)}.values())
