"""Headings for the people and bodies that a record names, and analytic entries for its texts."""

import re
from collections import defaultdict
from collections.abc import Iterator

from pecia.export.marc.builder.conversion.book import Book, all_texts, capitalised, is_latin, parallel_of, titles_of
from pecia.export.marc.builder.draft import Slot
from pecia.export.marc.builder.headings import UNINDEXED, split_life_dates
from pecia.export.marc.builder.wording import adds_words
from pecia.mappings.names import name_words, shortcuts_of
from pecia.mappings.tables import load_table
from pecia.model import ONLY_WORDING, EntityKind, Kind, Node, keys
from pecia.model.kinds import doubtful_twin
from pecia.notation.pseudo_authors import is_pseudo_name

Slots = dict[str, Slot]
Roles = tuple[str, dict[str, bool]]  # the key of an entity, and whether each of its roles is doubted

_AUTHOR, _ATTRIBUTED, _CONTRIBUTOR, _ASSOCIATED = "aut", "att", "ctb", "asn"
_OF_LETTERS = {"sender": "crp", "addressee": "rcp"}
_NUMERATION = re.compile(r"(\S+) ([IVX]{1,5})")
_DATES_AFTER = re.compile(r"(.+?),? \(?((?:(?:ca?|b|d|fl)\. ?)?\d{3,4}[\d/]*\??(?:[-–](?:(?:ca?)\. ?)?[\d/]*\??)?)\)?")
_YEARS = re.compile(r"\b(1\d)(\d\d) ?[-–] ?(1\d)?(\d\d)\b")  # "1722 - 74"
_BORN_AND_DIED = re.compile(r",? \((?:born|b\.) ([^(),]*\d), (?:died|d\.) ([^(),]*\d)\)$")
_ROUGH_DATES = re.compile(r"(\D+), ([^,]*approximately \d[^,]*)")
_TWO_SCRIPTS = re.compile("([A-Zʻʿa-z][^\u0590-\u06ff]+?),? ([\u0590-\u06ff][^A-Za-z]+)")
_FIRST_SURNAMES = 1450  # an author who lived before is known by his forename, whatever follows it
_MOST_WORDS_OF_A_NAME = 4


def is_descriptive(text: Node) -> bool:
    """Whether the titles of a text only describe it."""
    types = (keys.fold(title.get("type") or "") for title in text.children(Kind.TITLE))
    return all(each in name_words("descriptive_titles") for each in types)


def work_addresses(book: Book, text: Node) -> list[str]:
    return [address for key in text.get_all("work")[:1] for address in _addresses(book, key)]


def _addresses(book: Book, key: str) -> list[str]:
    entity = book.draft.entities.get(key)
    return entity.get_all("sameAs") if entity else []


def _forms(book: Book, key: str) -> list[str]:
    """The name of an entity, in Latin letters if it has one, and then its other names."""
    entity = book.draft.entities.get(key) if book.label_of(key) else None
    if entity and not entity.authority:  # of "Laud" and "William Laud", the second
        others = (other for other in book.claims[key] if ONLY_WORDING not in other.values)
        fuller = [
            other for other in others if not adds_words(entity.label, other.label) and not is_pseudo_name(other.label)
        ]
        entity = max(fuller, key=lambda other: len(other.label), default=entity)
    forms = [" ".join(form.split()) for form in (entity.label, *entity.get_all("altLabel")) if form] if entity else []
    if forms and (both := _TWO_SCRIPTS.fullmatch(forms[0])):
        forms[:1] = both.groups()
    if forms and "," not in forms[0] and not book.matches("no_surname", forms[0]):
        inverted = (form for form in (*forms[1:], *_recorded_forms(book, key)) if form.count(", ") == 1)
        fitting = (form for form in inverted if sorted(form.replace(",", "").split()) == sorted(forms[0].split()))
        forms[0] = next(fitting, forms[0])
    return sorted(forms, key=lambda form: not is_latin(form))


def _recorded_forms(book: Book, key: str) -> Iterator[str]:
    """A name as the description words it, and with the surname first where that is marked."""
    for mention in book.mentions.get(key, ()):
        yield " ".join(mention.wording.split())
        for name in mention.walk():
            parts = list(name.children(Kind.NAME_PART))
            surname = " ".join(part.wording for part in parts if part.aspect == "surname")
            if surname and (rest := " ".join(part.wording for part in parts if part.aspect != "surname")):
                yield f"{surname}, {rest}"


def heading_of(book: Book, key: str, label: str = "") -> tuple[str, Slots]:
    """The form of field for a name, and the name in the parts of a heading."""
    label = label or next(iter(_forms(book, key)), "")
    if (entity := book.draft.entities.get(key)) and entity.kind is EntityKind.ORGANIZATION:
        return "family" if label.lower().endswith(" family") else "organization", {"name": label}
    if book.matches("body", label):
        return "organization", {"name": label}
    label = _YEARS.sub(lambda years: f"{years[1]}{years[2]}-{years[3] or years[1]}{years[4]}", label)
    label = _BORN_AND_DIED.sub(r", \1-\2", label)
    name, dates = found.groups() if (found := _ROUGH_DATES.fullmatch(label)) else split_life_dates(label)
    if not dates and (found := _DATES_AFTER.fullmatch(label)):
        name, dates = found[1], found[2]
    slots: Slots = {"dates": dates and dates.replace("–", "-")}
    if (fuller := re.fullmatch(r"(.+\.) (\([^()\d]+\))", name)) and "," in fuller[1]:
        name, slots["fuller"] = fuller[1], fuller[2]
    first, *rest = (name if ", " in name else name.replace(" of ", ", of ", 1)).split(", ")
    if rest and not book.matches("epithet", rest[0]) and not _NUMERATION.fullmatch(first):
        return "person", slots | {"name": f"{first}, {rest[0]}", "epithet": ", ".join(rest[1:])}
    honorific = book.matches("honorific", first)
    words = first[honorific.end() if honorific else 0 :].split()
    if _has_surname(book, key, words, dates, bool(honorific)):
        epithet = ", ".join([*([honorific[1]] if honorific else []), *rest])
        return "person", slots | {"name": f"{words[-1]}, {' '.join(words[:-1])}", "epithet": epithet}
    if numbered := _NUMERATION.fullmatch(first):
        first, slots["numeration"] = numbered[1], numbered[2]
    return "forename", slots | {"name": first, "epithet": ", ".join(rest)}


def _has_surname(book: Book, key: str, words: list[str], dates: str | None, has_honorific: bool) -> bool:
    """Whether a name in direct order ends in a surname. Of an author, only initials or late dates show that."""
    name = " ".join(words)
    is_plain = all(re.fullmatch(r"[^\W\d][\w.'’-]*", word) and word[0].isupper() for word in words)
    if not (1 < len(words) <= _MOST_WORDS_OF_A_NAME and is_plain and is_latin(name)) or words[-1].endswith("."):
        return False
    if book.matches("no_surname", name):
        return False
    year = re.search(r"\d{3,4}", dates or "")
    if has_honorific or "." in name or (year and int(year[0]) >= _FIRST_SURNAMES):
        return True
    return any(key in book.root.get_all(role) for role in ("owner", "seller", "binder"))


def direct_name(book: Book, key: str) -> str:
    """A name as a sentence or a statement of responsibility has it."""
    form, slots = heading_of(book, key)
    name = str(slots["name"])
    if form == "person" and not slots.get("epithet") and not slots.get("fuller"):
        return " ".join(reversed(name.split(", ", 1)))
    name = " ".join(_filled(slots, "name", "numeration", "fuller"))
    return ", ".join([name, *_filled(slots, "epithet")]).replace(", of ", " of ", 1)


def _filled(slots: Slots, *names: str) -> list[str]:
    return [str(slots[name]) for name in names if slots.get(name)]


def write_names(book: Book, main: str | None, principal: list[Node]) -> None:
    """One heading for each name, with all its roles. `main` is the key of the main entry."""
    analysed = write_analytics(book, principal)
    headings: dict[object, tuple[str, dict[str, bool]]] = {}
    for key, roles in sorted(_roles(book).items(), key=lambda pair: pair[0] != main):
        if book.label_of(key):
            known = headings.setdefault(keys.fold(" ".join(sorted(_forms(book, key)[0].split()))), (key, {}))[1]
            known.update(roles)
    for key, roles in _without_undated_twins(book, list(headings.values()), main):
        if len(roles) > 1:
            roles.pop(_ASSOCIATED, None)
        if (
            key != main
            and key in analysed
            and book.table["analytics_are_headings"]
            and set(roles) <= {_AUTHOR, _CONTRIBUTOR}
            and not _addresses(book, key)
        ):
            continue
        first, *others = _forms(book, key)
        form, slots = heading_of(book, key)
        if "coauthors" in book.table and key != main and _AUTHOR in roles and form in book.table["coauthors"]:
            form = f"{form}AsCoauthor"
        terms = [_term(book, role, is_doubted) for role, is_doubted in roles.items()]
        parallel = parallel_of(first, others)
        book.add(
            f"main{form.title()}" if key == main else form,
            slots | {"roles": terms, "codes": list(roles)} | book.identifiers(_addresses(book, key)),
            heading_of(book, key, parallel)[1] | {"roles": terms} if parallel else None,
        )


def _without_undated_twins(book: Book, headings: list[Roles], main: str | None) -> Iterator[Roles]:
    """A name without dates is the heading that has them, if their roles agree and no keys tell them apart."""
    names = {key: heading_of(book, key)[1] for key, _ in headings}
    dated = {str(names[key]["name"]): (key, roles) for key, roles in headings if names[key].get("dates")}
    for key, roles in headings:
        fuller = None if key == main or names[key].get("dates") else dated.get(str(names[key]["name"]))
        is_namesake = fuller and not any(map(keys.is_name_key, (key, fuller[0])))
        if fuller is None or is_namesake or _addresses(book, key) or not roles.keys() <= fuller[1].keys():
            yield key, roles


def _term(book: Book, role: str, is_doubted: bool) -> str:
    term = book.table["relators"].get(role) or load_table("roles.toml")["words"].get(role, [""])[0]
    return book.words["possible"].format(term) if term and is_doubted else str(term)


def _roles(book: Book) -> dict[str, dict[str, bool]]:
    """For each entity its roles, and whether each is doubted."""
    found: dict[str, dict[str, bool]] = defaultdict(dict)

    def add(key: str, role: str, is_doubted: bool = False) -> None:
        found[key][role] = is_doubted and found[key].get(role, True)

    for text in (text for part in book.parts for text in all_texts(part.texts)):
        for key in text.get_all("author"):
            is_of_item = book.main_text is not None and key not in book.main_text.get_all("author")
            add(key, _CONTRIBUTOR if is_of_item else _ATTRIBUTED if key in text.get_all("doubtfulAuthor") else _AUTHOR)
    for letter in book.root.children(Kind.LETTER):
        for name, role in _OF_LETTERS.items():
            for key in letter.get_all(name):
                add(key, role)
    for mention, roles in _mentions(book.root, []):
        for key in mention.get_all("refersTo"):
            # Those who are called authors in a note wrote other books.
            for role in (role for role in roles if "author" not in shortcuts_of(role)):
                add(key, role, bool(mention.get("doubtful")))
            if not roles and (not keys.is_name_key(key) or is_heading(mention)):
                add(key, _ASSOCIATED)
    for node in (part.node for part in book.parts):
        for name in ("owner", "scribe"):
            for key in node.get_all(name):
                if not any(name in shortcuts_of(role) for role in found[key]):
                    add(key, load_table("roles.toml")["shortcuts"][name][0], key in node.get_all(doubtful_twin(name)))
    return found


def is_heading(node: Node) -> bool:
    """Whether a name is a field of its own in the MARC record that it comes from."""
    return node.kind is Kind.MENTION and bool(node.get("fieldNumber")) and bool(node.get("refersTo"))


def _mentions(node: Node, outer_roles: list[str]) -> Iterator[tuple[Node, list[str]]]:
    """The people and bodies in a description, with their roles. A name in a bare one has its roles."""
    for child in node.children():
        if child.kind in UNINDEXED or child.kind in (Kind.HOLDING, Kind.CITATION):
            continue
        roles = [*outer_roles, *child.get_all("role")] if child.kind is Kind.MENTION else []
        if child.kind is Kind.MENTION and (child.get("refersTo") or "").startswith(f"{keys.AGENT}/"):
            yield child, roles
            roles = []
        yield from _mentions(child, roles)


def _is_keyed(text: Node) -> bool:
    return not all(map(keys.is_name_key, text.get_all("work")))


def write_analytics(book: Book, principal_texts: list[Node]) -> set[str]:
    """An entry for each work in the contents. Gives the authors who are named in one."""
    entries: dict[tuple[str, str], Node] = {}
    principal = set(map(id, principal_texts))
    outer = {id(text) for part in book.parts for text in part.texts}
    for text in (text for part in book.parts for text in all_texts(part.texts)):
        if text is not book.main_text and (titles := titles_of(text)) and not is_descriptive(text):
            doubted = text.get_all("doubtfulAuthor")
            authors = [key for key in text.get_all("author") if key not in doubted and book.label_of(key)]
            if authors or (id(text) in outer and text.get("work") and (id(text) in principal or _is_keyed(text))):
                entries.setdefault((next(iter(authors), ""), titles[0].replace("[", "").replace("]", "")), text)
    anonymous = 0
    for (author, title), text in entries.items():
        slots = {"title": capitalised(title), **book.identifiers(addresses := work_addresses(book, text))}
        parallel = parallel_of(title, titles_of(text)[1:])
        if author:
            form, name = heading_of(book, author)
            first, *others = _forms(book, author)
            in_script = heading_of(book, author, parallel_of(first, others) or "")[1]
            name["heading"], in_script["heading"] = first, parallel_of(first, others) or first
            book.add(f"{form}Analytic", name | slots, in_script | {"title": parallel} if parallel else None)
        elif (anonymous := anonymous + 1) <= book.table["most_title_entries"]:
            book.add("workAnalytic" if addresses else "titleAnalytic", slots, {"title": parallel} if parallel else None)
    return {author for author, _ in entries}
