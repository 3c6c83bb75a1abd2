"""Derive the grammars in `mappings/tei/` from RELAX NG: that of TEI, and that of the Oxford catalogues.

python tools/derive_tei_grammar.py tei_all.rng > mappings/tei/grammar.toml
python tools/derive_tei_grammar.py msdesc.rng > mappings/tei/oxford_grammar.toml
"""

import json
import sys
from pathlib import Path

from lxml import etree

Pattern = etree._Element
RNG = "{http://relaxng.org/ns/structure/1.0}"

HEADER = """\
# What {schema} allows inside a manuscript description. Made by tools/derive_tei_grammar.py: do not edit.
#
# [elements]    content, then attributes: a class of them, or name=datatype; "!" marks one that is required
# [patterns]    content that several elements share
# [attributes]  the classes of attributes
"""

# Markup for schemas, linguistics, drama and dictionaries. The writer gives a stand-in for whatever is left out.
LEFT_OUT_PATTERNS = (
    *("model.oddDecl", "model.oddRef", "model.egLike", "model.phrase.xml", "model.specDescLike", "model.stageLike"),
    *("model.global.spoken", "model.ptrLike.form", "model.entryPart", "model.divPart.spoken", "model.featureVal"),
)
LEFT_OUT_ELEMENTS = (
    *("castList", "eTree", "fLib", "floatingText", "forest", "fs", "fvLib", "graph", "listForest", "listTranspose"),
    *("post", "schemaSpec", "sp", "spGrp", "superEntry", "timeline", "tree", "entry", "entryFree", "annotationBlock"),
)
# The names that mappings/tei/datatypes.py knows, by base type and facets. A value of any other is never written.
RESTRICTED_TYPES = {
    ("token", r"[^\p{C}\p{Z}]+"): "word",
    ("anyURI", r"\S+"): "pointer",
    ("token", r"(\-?[\d]+/\-?[\d]+)"): "ratio",
    ("double", "0", "1"): "probability",
    ("token", r"[0-9.,DHMPRSTWYZ/:+\-]+"): "isoDate",
}
SUFFIXES = {"optional": "?", "zeroOrMore": "*", "oneOrMore": "+"}


def kind(pattern: Pattern) -> str:
    return str(pattern.tag).removeprefix(RNG)


def parts(pattern: Pattern) -> list[Pattern]:
    return list(pattern.iterchildren(f"{RNG}*"))


class Schema:
    def __init__(self, path: str) -> None:
        root = etree.parse(path).getroot()
        self._defines = {define.get("name", ""): define for define in root.iter(f"{RNG}define")}
        self.elements: dict[str, list[str]] = {}
        self.patterns: dict[str, str] = {}
        self.attributes: dict[str, str] = {}
        self._waiting = [self._defines["msDesc"]]
        while self._waiting:
            element = parts(self._waiting.pop())[0]
            if (name := element.get("name", "")) not in self.elements:
                self.elements[name] = [self._sequence(element) or "", " ".join(self._attributes(element))]

    def _sequence(self, pattern: Pattern) -> str | None:
        """The content that the parts of a pattern allow in turn; None if nothing can match."""
        found = [self._content(part) for part in parts(pattern)]
        return None if None in found else " ".join(filter(None, found))

    def _content(self, pattern: Pattern) -> str | None:
        match kind(pattern):
            case "text":
                return "#text"
            case "empty" | "attribute":
                return ""
            case "ref":
                return self._reference(pattern.get("name", ""))
            case "group":
                return self._sequence(pattern)
            case "choice":
                options = [option for part in parts(pattern) if (option := self._content(part)) is not None]
                words = list(filter(None, options))
                either = f"({'|'.join(words)}){'?' if '' in options else ''}" if words else ""
                return (options[0] if len(options) == 1 else either) if options else None
            case repeat if repeat in SUFFIXES:
                inner = self._sequence(pattern)
                if not inner:
                    return inner if repeat == "oneOrMore" else ""
                return (f"({inner})" if " " in inner or inner[-1] in "?*+" else inner) + SUFFIXES[repeat]
        return None

    def _reference(self, name: str) -> str | None:
        define = self._defines[name]
        if name.startswith("att."):
            return ""
        if name in LEFT_OUT_ELEMENTS or name in LEFT_OUT_PATTERNS:
            return None
        if (element := define.find(f"{RNG}element")) is not None:
            if element.get("name"):
                self._waiting.append(define)
            return element.get("name")
        if name not in self.patterns:
            if not (content := self._sequence(define)):
                return content
            self.patterns[name] = content
        return name

    def _attributes(self, pattern: Pattern, required: bool = True) -> list[str]:
        found = []
        for part in parts(pattern):
            name = part.get("name", "")
            if kind(part) == "attribute":
                found.append(f"{'!' * required}{name}={self._datatype(part) or 'string'}")
            elif kind(part) == "optional":
                found += self._attributes(part, required=False)
            elif kind(part) == "ref" and name.startswith("att.") and name.endswith(".attributes"):
                group = name.removeprefix("att.").removesuffix(".attributes")
                self.attributes[group] = " ".join(self._attributes(self._defines[name]))
                found.append(group)
            elif kind(part) == "ref" and name.startswith("att."):
                found += self._attributes(self._defines[name], required)
        return found

    def _datatype(self, pattern: Pattern) -> str:
        """Alternatives apart by "|", a fixed value in quotes; a list ends in its least and greatest length."""
        match kind(pattern):
            case "value":
                return f"'{pattern.text or ''}'"
            case "data":
                facets = [facet.text or "" for facet in pattern.iterchildren(f"{RNG}param")]
                base = pattern.get("type", "")
                return RESTRICTED_TYPES.get((base, *facets), "other") if facets else base.replace("anyURI", "pointer")
            case "list":
                repeats = [kind(part) for part in pattern.iter(*(RNG + name for name in SUFFIXES))]
                least = sum(kind(part) not in ("optional", "zeroOrMore") for part in parts(pattern))
                most = "" if set(repeats) - {"optional"} else len(parts(pattern))
                return f"{self._datatype(parts(pattern)[0])}{{{least},{most}}}"
        options = [option for part in parts(pattern) for option in self._datatype(part).split("|")]
        if "word" in options:  # the fixed values of an open list are only suggestions
            options = [option for option in options if not option.startswith("'") or option == "''"]
        return "|".join(dict.fromkeys(options))


def main(path: str) -> None:
    schema = Schema(path)
    print(HEADER.format(schema=Path(path).name), end="")
    for section in ("elements", "patterns", "attributes"):
        print(f"\n[{section}]")
        for name, value in sorted(getattr(schema, section).items()):
            print(f"{json.dumps(name) if '.' in name else name} = {json.dumps(value)}")


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
