"""The marks in an answer: "quotation", {place}, <name>, [reference] and |superscript."""

import re

ESCAPED = r"\\(?P<escaped>[\\\"{}<>⟨⟩\[\]|,;:().~=?])"
_INSIDE = r"(?:\\.|[^\\{}<>⟨⟩])"
_NAMES = rf"[<⟨](?P<name>(?=[^>⟩]*[^\W\d])(?! ){_INSIDE}{{1,400}})[>⟩]|\{{(?P<place>{_INSIDE}{{1,400}})\}}"
_OTHERS = (
    r"\[(?P<link>https?://[^\s\]]+)\]"
    r"|\[(?P<reference>[^\W\d_a-zа-я][^\[\]\\<>{}\"]{1,200})\]"
    r"|(?<![\w\\])\"(?P<quotation>(?:\\.|[^\"\\])+)\""
    r"|(?<=[^\s|])\|(?P<superscript>\d+|[^\W\d_]+)"
)
# Transcriptions and formulas have uses of their own for brackets and bars.
MARKS = {
    "all": re.compile(f"{ESCAPED}|{_NAMES}|{_OTHERS}"),
    "transcription": re.compile(f"{ESCAPED}|{_NAMES}"),
    "none": re.compile(ESCAPED),
}
GLOSS = " = "  # within the mark of a name, before its roles, its kind or its address in an authority file
ASPECTS = {"person": "person", "institution": "organization"}
PLACES = ("place", "origin", "country", "region", "settlement", "district", "feature")
HEADING = "as "  # ends a gloss, before the form under which the name is indexed
NO_ROLE = "named"
FREE = "~"
IN_BIBLIOGRAPHY = "#ref-"  # begins the target of a short reference to an entry of the same description

LEAF = r"(?:[FfPp]{1,2}|[Лл]{1,2}|[Сс])\. ?[\w*]+(?:[-–][\w*]+)?"
HEAD = re.compile(rf"(?:(?P<number>\d{{1,5}}(?:\.\d{{1,5}})*)(?::? (?={LEAF},)|: ))?(?:(?P<locus>{LEAF}), ?)?")
"""What may stand before a transcription: the number of the text, and the leaf."""

RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
