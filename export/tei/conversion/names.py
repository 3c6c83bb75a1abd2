"""Places the names of a record's headings: as authors, under provenance or hands, or in a `respStmt`."""

import re

from pecia.export.tei.conversion.fields import Content, FieldWriter, made, rules, without
from pecia.mappings.names import shortcuts_of
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node

_AGENTS = ("person", "organization", "family", "name", "author", "editor")
_EDITING = ("edt", "trl")


def is_agent(node: Node) -> bool:
    return node.kind is Kind.MENTION and node.aspect in _AGENTS


def with_other_scripts(statements: list[Node], fields: FieldWriter) -> list[tuple[Node, list[Node]]]:
    """Each name with its forms in other scripts. A form that is tied to no name is left behind."""
    names: list[tuple[Node, list[Node]]] = [(node, []) for node in statements if not node.get("parallelForm")]
    for form in (node for node in statements if node.get("parallelForm")):
        twin = next((forms for name, forms in names if _link(form) and _link(name) == _link(form)), None)
        if twin is None:
            fields.leave(form)
        else:
            twin.append(form)
    return names


def _link(name: Node) -> str:
    """The number in $6 that ties two fields: "880-03" in MARC21, "z03700" in UNIMARC."""
    found = re.search(r"-(\d+)|^\D(\d\d)", name.get("linkage") or "")
    return found[1] or found[2] if found else ""


def is_in_a_note(name: Node, statements: list[Node]) -> bool:
    """Whether a note names the same person in the same roles, so that the heading would only repeat it."""
    inner = (each for node in statements for each in node.walk() if each.is_inline and each.kind is Kind.MENTION)
    roles = {role for each in inner if each.names_one_of(name.get_all("refersTo")) for role in each.get_all("role")}
    return bool(roles) and roles >= set(name.get_all("role"))


def is_of_some_text(name: Node) -> bool:
    """An added entry for an author does not say which of the book's texts is his, so it becomes a note."""
    return name.aspect != "author" and any("author" in shortcuts_of(role) for role in name.get_all("role"))


def section_of(name: Node) -> Kind | None:
    sections = rules()["role_sections"]
    return next((Kind(sections[role]) for role in name.get_all("role") if role in sections), None)


def in_section(name: Node, forms: list[Node], section: Kind, fields: FieldWriter) -> Node:
    """A sentence such as "Lang, Emil, former owner"."""
    return made(section, _plain(name, fields), *_in_brackets(forms, fields), f", {_role_words(name, fields)}.")


def in_text(name: Node, forms: list[Node], fields: FieldWriter) -> Node:
    roles = name.get_all("role")
    is_author = any("author" in shortcuts_of(role) for role in roles) or (name.aspect == "author" and not roles)
    if not is_author and not (roles and set(roles) <= set(_EDITING)):
        term = made(Kind.ROLE_TERM, _role_words(name, fields))
        return made(Kind.RESPONSIBILITY, term, " ", _named(_plain(name, fields), forms, fields))
    aspect = "author" if is_author else "editor"
    written = without(fields.statement(name), "aspect", *(["recordedRole"] if roles == ["aut"] else []))
    if name.aspect in ("organization", "family"):
        body = _named(without(_plain(name, fields), "recordedRole"), forms, fields)
        return made(Kind.MENTION, body, aspect=aspect).with_values(p for p in written.values if p[0] == "recordedRole")
    return _named(written.with_values(aspect=aspect), forms, fields)


def _plain(name: Node, fields: FieldWriter) -> Node:
    written = fields.statement(name)
    if name.aspect in ("author", "editor"):
        return without(written, "aspect").with_values(
            (("recordedRole", r) for r in name.get_all("role")), aspect="person"
        )
    return written


def _named(name: Node, forms: list[Node], fields: FieldWriter) -> Node:
    """The forms of one name within one element, as Fihrist has them."""
    if not forms:
        return name
    aspect = "organization" if name.aspect in ("organization", "family") else "person"
    inner: Content = [made(Kind.MENTION, *name.content, aspect=aspect, type="standard")]
    for form in forms:
        inner += [" ", made(Kind.MENTION, *fields.content(form), aspect=aspect, type="original")]
    return name.with_content(made(Kind.NOTE, *inner).content)


def _in_brackets(forms: list[Node], fields: FieldWriter) -> Content:
    return [part for form in forms for part in (" (", *fields.content(form), ")")]


def _role_words(name: Node, fields: FieldWriter) -> str:
    words = {code: terms[0] for code, terms in load_table("roles.toml")["words"].items()} | rules()["role_words"]
    terms = [term.wording.rstrip(".,") for term in name.children(Kind.ROLE_TERM) if not term.is_inline]
    terms = terms or [words[role] for role in fields.roles(name) if role in words]
    return ", ".join(dict.fromkeys(terms)) or str(rules()["unknown_role"])
