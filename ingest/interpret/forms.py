"""Derives the form of a unit: whether it is a fragment, and whether it is something other than a codex."""

import re
from functools import cache

from pecia.ingest.interpret.facts import Pairs, StatementIndex, mark_parsed
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node

_OPENING = 400  # characters of a statement; what comes later is about details


def form_values(unit: Node, index: StatementIndex, known: Pairs) -> Pairs:
    """`known` has the unit's leaf count and flags. The rules are in `mappings/forms.toml`."""
    table = load_table("forms.toml")
    forms = [(form.get("recordedForm") or form.wording).lower() for form in index.anywhere(Kind.FORM)]
    pairs: Pairs = [("form", form) for form in forms[:1] if len(form.split()) <= 3]
    words = set(re.findall(r"\w+", forms[0])) if forms else set()
    is_codex = not words.isdisjoint(table["codex"])
    is_other = not is_codex and not words.isdisjoint(table["other_forms"])
    if is_other:
        pairs.append(("notCodex", "true"))
    elif not is_codex and _is_worded("not_codex", index):
        pairs += mark_parsed([("notCodex", "true")])
    if ("fragment", "true") not in known and _is_fragment(unit, index, dict(known).get("leafCount"), is_codex):
        pairs += mark_parsed([("fragment", "true")])
    return pairs


def _is_fragment(unit: Node, index: StatementIndex, leaves: object, is_codex: bool) -> bool:
    table = load_table("forms.toml")
    if isinstance(leaves, int) and leaves > table["most_leaves_of_a_fragment"]:
        return False
    if _is_worded("fragment", index):
        return True
    texts = list(unit.children(Kind.TEXT))
    if texts and all(_pattern("fragment", "text").search(_title_and_notes(text)) for text in texts):
        return True
    # A part of a composite may be a whole booklet of two leaves, but no codex is that short.
    is_short = isinstance(leaves, int) and leaves <= table["fewer_leaves_than_a_codex"]
    return is_codex and is_short and unit.kind is not Kind.UNIT


def _title_and_notes(text: Node) -> str:
    return "\n".join(node.wording[:_OPENING] for node in text.children(Kind.TITLE, Kind.NOTE))


def _is_worded(section: str, index: StatementIndex) -> bool:
    return any(
        _pattern(section, kind).search(" ".join(statement.wording[:_OPENING].split()))
        for kind in _kinds(section)
        for statement, context in index.with_contexts(kind)
        if not (context.section and context.section.kind is Kind.BINDING)
    )


@cache
def _kinds(section: str) -> list[Kind]:
    return [Kind(name) for name in load_table("forms.toml")[section] if name != "text"]


@cache
def _pattern(section: str, kind: str) -> re.Pattern[str]:
    table = load_table("forms.toml")
    pattern = re.sub(r"%(\w+)%", lambda name: f"(?:{table['words'][name[1]]})", "|".join(table[section][kind]))
    return re.compile(pattern, re.IGNORECASE | re.MULTILINE)
