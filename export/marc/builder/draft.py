"""A MARC record while it is being built: its new fields, made by the forms of a profile."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count

from pecia.mappings.marc.links import link_format
from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.record import Field
from pecia.mappings.marc.values import Subfield, value_subfields
from pecia.model import Entity, Kind, Record, Values

Slot = str | Sequence[str] | None

_CLOSED = re.compile(r"[.?!,;:\])-]$")
_LINK_NUMBER = re.compile(r"\d{1,8}")


@dataclass(frozen=True, slots=True)
class Scope:
    """The book, or the unit or text that a field is about."""

    link: str = ""  # the link number that its fields share
    label: str = ""  # its name, for people to read
    path: str = ""  # of a text: its place among the others, as "2.1"


BOOK = Scope()


class RecordDraft:
    def __init__(
        self, profile: Profile, record: Record, restored: Mapping[int, Field], warn: Callable[[str], None]
    ) -> None:
        self.profile, self.record, self.restored, self.warn = profile, record, restored, warn
        self.rules = profile.table["writing"]
        self.words: Mapping[str, str] = self.rules["words"]
        self.fields: list[Field] = []
        self.entities: dict[str, Entity] = {}
        for entity in sorted(record.entities, key=lambda entity: not entity.authority):
            for key in entity.keys:
                self.entities.setdefault(key, entity)
        self._stated: dict[tuple[str, Scope], list[str]] = defaultdict(list)
        self.links = link_format(profile)
        used = (_LINK_NUMBER.search(link) for field in restored.values() for link in field.get_all(self.links.code))
        self._links = count(max((int(number[0]) for number in used if number), default=0) + 1)

    def new_link(self) -> str:
        return self.links.form.format(next(self._links))

    def add(self, name: str, scope: Scope, opens: str = "", /, **slots: Slot) -> None:
        """A field by one of the profile's forms, unless it would be empty. `opens` is the link that it declares."""
        if (form := self.profile.forms.get(name)) is None:
            return
        self._stated[name, scope] += (words for _, slot in form.subfields if isinstance(words := slots.get(slot), str))
        subfields: list[Subfield] = []
        is_bare = True
        for code, slot in form.subfields:
            filling = slots.get(slot)
            for text in filter(None, [filling] if isinstance(filling, str) else filling or ()):
                if not is_bare:
                    previous, words = subfields[-1]
                    mark = form.before.get(previous + code, "" if previous == code else form.before.get(code, ""))
                    subfields[-1] = previous, _with_mark(words, mark)
                subfields.append((code, text))
                is_bare = slot == form.bare
        worded = [at for at, (code, _) in enumerate(subfields) if code not in self.profile.properties]
        if form.end and worded and not _CLOSED.search(subfields[worded[-1]][1]):
            code, text = subfields[worded[-1]]
            subfields[worded[-1]] = code, text + form.end
        if subfields:
            self._append(form.tag, form.indicators, scope, subfields, opens)

    def control(self, name: str, value: str) -> None:
        if value and (form := self.profile.forms.get(name)):
            self.fields.append(Field(form.tag, value=value))

    def note(
        self, scope: Scope, kind: Kind, aspect: str | None, words: str, values: Values = (), qualifier: str = ""
    ) -> None:
        """A statement in the field for its kind, or else in a general note that is labelled with it."""
        homes, labels = self.profile.homes, self.profile.note_labels
        key = (kind, aspect) if (kind, aspect) in homes or (kind, aspect) in labels else (kind, None)
        if words and (rule := homes.get(key)):
            self._append(rule.tags[0], rule.writes, scope, [("a", words)])
        elif words:
            self.labelled_note(scope, *key, words, qualifier)

    def labelled_note(self, scope: Scope, kind: Kind, aspect: str | None, words: str, qualifier: str = "") -> None:
        if label := self.profile.note_labels.get((kind, aspect)):
            words = f"{label} ({qualifier}): {words}" if qualifier else f"{label}: {words}"
        forms = (form for form, kinds in self.rules.get("note_forms", {}).items() if kind.name in kinds.split())
        self.add(next(forms, "note"), scope, words=words)

    def has_own_place(self, kind: Kind, aspect: str | None) -> bool:
        """Whether a statement does not share a note with the others of its kind."""
        return kind is Kind.NOTE and aspect is not None and (kind, aspect) in self.profile.homes

    def stated(self, scope: Scope, *forms: str) -> list[str]:
        """The words that fields of these forms have been given for the book or a part."""
        return [words for form in forms for words in self._stated[form, scope]]

    def _append(self, tag: str, indicators: str, scope: Scope, subfields: list[Subfield], opens: str = "") -> None:
        links = tuple(("fieldLink", link) for link in (opens, scope.link) if link)
        part = self.rules["part_code"]
        names_part = scope.label and not opens and any(part in rule.shape.parts for rule in self.profile.rules(tag))
        leading = [
            *value_subfields(self.profile, tag, links, "leading"),
            *([(part, scope.label)] if names_part else []),
        ]
        lines = ((code, text.replace("\n", self.rules["line_break"])) for code, text in subfields)
        self.fields.append(Field(tag, indicators, (*leading, *lines)))


def _with_mark(words: str, mark: str) -> str:
    """An open date takes no comma, and a question mark no stop."""
    return (
        words
        if (mark in ",." and words.endswith("-")) or (mark == "." and words.endswith(("?", "!")))
        else words.removesuffix(mark) + mark
    )
