"""Builds fields for a profile with a template, such as Plovdiv's: statements share a field, behind leading words."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from pecia.export.left_behind import left_behind
from pecia.export.marc.builder.draft import BOOK, RecordDraft, Scope, Slot
from pecia.export.marc.builder.source_fields import field_tag, restore_field
from pecia.export.marc.builder.wording import adds_words
from pecia.mappings.marc import fixed
from pecia.mappings.marc.addresses import address
from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.record import Field
from pecia.mappings.marc.rules import SeparateRule
from pecia.mappings.marc.values import Subfield
from pecia.mappings.notation.concepts import concept
from pecia.mappings.notation.extent import read_extent
from pecia.model import Kind, Node, Record, Values

_NEXT_ITEM = " -- "
_UNKNOWN_PLACE = "xx"
_COUNTED = {"columns": "Columns", "lines": "Lines"}


class TemplateDraft(RecordDraft):
    def __init__(
        self, profile: Profile, record: Record, restored: Mapping[int, Field], warn: Callable[[str], None]
    ) -> None:
        super().__init__(profile, record, restored, warn)
        self._rows = {(row.rule.shape.kind, row.rule.shape.aspect): row for row in reversed(profile.separate)}
        self._homes = {(r.rule.shape.kind, r.rule.shape.aspect): r for r in reversed(profile.separate) if r.rule.writes}
        self._gathered: dict[tuple[Scope, str], int] = {}
        self._sizes: dict[Scope, str] = {}
        self._scripts: set[tuple[Scope, str]] = set()
        words = profile.table["conversion"]["words"]
        self._no_count, self._illustrated = (self.words["unknown_extent"], words["volume"]), words["illustrated"]
        self._in_title: dict[str, str] = {}

    def add(self, name: str, scope: Scope, opens: str = "", /, **slots: Slot) -> None:
        is_of_new_book = scope == BOOK and not self.restored
        if name in ("extent", "medium", "holding"):
            self._stated[name, scope] += (words for words in slots.values() if isinstance(words, str))
        if name == "holding" and is_of_new_book and self._is_number(slots["shelfmark"]):
            self._in_title["number"], slots["shelfmark"] = str(slots["shelfmark"]), None
        elif name == "making":
            dates, places = (self._known(slots[slot]) for slot in ("dates", "places"))
            if is_of_new_book and dates:
                self._in_title["date"] = dates.pop(0)
            self._stated[name, scope] += (self._in_title.get("date", ""), *dates, *places)
            super().add(name, scope, makers=slots["makers"])
            name, slots = "origins", {"dates": dates, "places": places}
        elif name in ("extent", "medium"):
            self._write_extent(scope, *(str(slots.get(slot) or "") for slot in ("leaves", "materials", "size")))
            return
        elif name in ("citation", "wholeCitation"):
            words = ", ".join(str(slots[slot]) for slot in ("source", "location") if slots[slot])
            self.note(scope, Kind.CITATION, None, words + "".join(map(address, slots["targets"] or ())))
            return
        elif name == "contents":
            self.note(scope, Kind.SUMMARY, None, _NEXT_ITEM.join(slots["items"] or ()))
            return
        elif name == "identifierNote":
            self.note(scope, Kind.HOLDING, "other", str(slots["words"]).partition(": ")[2].removesuffix("."))
            return
        super().add(name, scope, opens, **slots)

    def _known(self, slot: Slot) -> list[str]:
        """The template puts no brackets around a date or a place, and is silent on one that is unknown."""
        words = self.profile.table["conversion"]["words"]
        stated = (each.strip("[]") for each in ([slot] if isinstance(slot, str) else slot or ()))
        return [each for each in stated if each and each not in (words["no_place"], words["no_date"])]

    def has_own_place(self, kind: Kind, aspect: str | None) -> bool:
        return aspect is not None and ((kind, aspect) in self._homes or super().has_own_place(kind, aspect))

    def note(
        self, scope: Scope, kind: Kind, aspect: str | None, words: str, values: Values = (), qualifier: str = ""
    ) -> None:
        if kind is Kind.LAYOUT and (kind, aspect) not in self._homes.keys() - {(kind, None)}:
            self._write_counts(scope, values)
        counts = (value for name, value in values if name[3:] in _COUNTED.values())
        coded = (self._sizes.get(scope, ""), *counts, self.rules["said_by_counts"])
        if kind in (Kind.DIMENSIONS, Kind.LAYOUT) and aspect not in _COUNTED and not adds_words(words, *coded):
            return
        if kind is Kind.ORIGIN and not adds_words(words, *self.stated(scope, "making")):
            return
        for key in (value for name, value in values if name == "script" and kind is Kind.HAND):
            if (script := concept("script", key)) and (scope, key) not in self._scripts:
                self._scripts.add((scope, key))
                self.note(scope, Kind.SCRIPT, None, script.label)
        aspect = aspect or (dict(values).get("type") if kind is Kind.NOTE else None)
        is_general = (kind, aspect) not in self.profile.homes.keys() | self.profile.note_labels.keys()
        row = self._homes.get((kind, aspect)) or (self._homes.get((kind, None)) if is_general else None)
        if row is None or row.rule.shape.kind is Kind.EXTENT:  # other words on the extent would be a second count
            super().note(scope, kind, aspect, words, values, qualifier)
        elif words:
            self._write_row(
                scope, row, words.removesuffix(".") if aspect in _COUNTED or row.words_in else words, qualifier
            )

    def keep_access_points(self) -> None:
        """Subjects and links of plain MARC21 mean the same in the template, so they keep their subfields."""

        def without_kept(whole: Node) -> Node:
            left: list[str | Node] = []
            for part in whole.content:
                tag = field_tag(self.profile, part) if isinstance(part, Node) and part.get("fieldNumber") else None
                if isinstance(part, str) or not tag or part.kind not in (Kind.SUBJECT, Kind.RELATED_ITEM):
                    left.append(without_kept(part) if isinstance(part, Node) and part.aspect == "main" else part)
                elif part.get("parallelForm"):
                    self.warn(left_behind(part))
                else:
                    field = restore_field(self.profile, tag, [part])
                    self.fields.append(replace(field, subfields=tuple(s for s in field.subfields if s[0] not in "68")))
            return whole.with_content(left)

        self.record = replace(self.record, root=without_kept(self.record.root))

    def finish(self) -> None:
        """Add the template's default fields, and the rest of the title, to a record that was not read by it."""
        for default in self.rules.get("defaults", ()):
            tag, _, indicators = default["field"].partition(" ")
            subfields = tuple(default.get("subfields", {}).items())
            if all(field.tag != tag for field in self.fields):
                self.fields.append(Field(tag, indicators.replace("#", " ") or "  ", subfields, default.get("value")))
        root, general = self.record.root, self.rules["general"]
        self._complete_title()
        origins = (
            key for node in root.walk() for name in ("originPlace", "originCountry") for key in node.get_all(name)
        )
        places = list(map(self.entities.get, origins))
        usual = self.profile.table["countries"].get(general["codes"]["place"])
        for at, field in enumerate(self.fields):
            codes = fixed.decode(self.profile, field.tag, field.value or "") if field.tag == general["tag"] else {}
            # The default country is not said of a book that comes from elsewhere, or is in another language.
            is_stated = usual in (place.label for place in places if place)
            is_foreign = places or codes.get("language") != general["codes"]["language"]
            if codes.get("place") == general["codes"]["place"] and is_foreign and not is_stated:
                value = fixed.encode(self.profile, field.tag, codes | {"place": _UNKNOWN_PLACE})
                self.fields[at] = replace(field, value=value)

    def _complete_title(self) -> None:
        form = self.profile.forms["title"]
        rest = [(code, self._in_title[slot]) for code, slot in form.subfields if self._in_title.get(slot)]
        at = next(at for at, field in enumerate(self.fields) if field.tag == form.tag)
        self.fields[at] = replace(self.fields[at], subfields=(*self.fields[at].subfields, *rest))

    def _is_number(self, shelfmark: Slot) -> bool:
        row = self._rows.get((Kind.HOLDING, None))
        if not (row and shelfmark) or "number" in self._in_title:
            return False
        return row.rule.shape.pattern is None or bool(row.rule.shape.pattern.search(str(shelfmark)))

    def _write_extent(self, scope: Scope, leaves: str, materials: str, size: str) -> None:
        if any(map(str.isdecimal, leaves)) and not leaves.startswith(self._no_count):
            bare = leaves.removesuffix(f" {self.words['leaves']}")
            self._write_row(scope, self._rows[Kind.EXTENT, None], bare if read_extent(bare).leaves else leaves)
        if scope == BOOK and not self.restored:
            self._in_title["medium"] = materials.removesuffix(self._illustrated).rstrip(", ")
        elif materials:
            self._add_subfields(scope, self._rows[Kind.EXTENT, None], [("b", materials)])
        sizes = read_extent(size or leaves)
        leaf = f"{sizes.height_mm} x {sizes.width_mm} mm" if sizes.height_mm and sizes.width_mm else ""
        if sizes.written_height_mm and sizes.written_width_mm:
            area = f"{sizes.written_height_mm} x {sizes.written_width_mm} mm"
        else:
            area, leaf = "", size or leaf
        self._sizes[scope] = f"{leaf} {area}"
        for aspect, words in ((None, leaf), ("textArea", area)):
            if words:
                self._write_row(scope, self._rows[Kind.DIMENSIONS, aspect], words)

    def _write_counts(self, scope: Scope, values: Values) -> None:
        """The columns and lines of a layout."""
        known = dict(values)
        for aspect, name in _COUNTED.items():
            if counts := dict.fromkeys(filter(None, (known.get(f"min{name}"), known.get(f"max{name}")))):
                self.note(scope, Kind.LAYOUT, aspect, "-".join(counts))

    def _write_row(self, scope: Scope, row: SeparateRule, text: str, qualifier: str = "") -> None:
        subfields = [(row.codes[0], text)]
        if row.words_in:
            subfields.append((row.words_in, row.words[0]))
        elif row.words:
            subfields = [(row.codes[0], f"{row.words[0]}{f' ({qualifier})' if qualifier else ''}: {text}")]
        self._add_subfields(scope, row, subfields)

    def _add_subfields(self, scope: Scope, row: SeparateRule, subfields: list[Subfield]) -> None:
        tag = row.rule.tags[0]
        if (at := self._gathered.get((scope, tag))) is None:
            if tag in self.rules.get("gathered", ()):
                self._gathered[scope, tag] = len(self.fields)
            self._append(tag, row.rule.writes or "  ", scope, subfields)
        elif not set(subfields) <= set(self.fields[at].subfields):
            lines = ((code, text.replace("\n", self.rules["line_break"])) for code, text in subfields)
            self.fields[at] = replace(self.fields[at], subfields=(*self.fields[at].subfields, *lines))
