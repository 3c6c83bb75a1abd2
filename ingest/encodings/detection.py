"""Choosing the encoding of a text: Unicode, else the one that the user names, else charset-normalizer's choice."""

import codecs
import re

from pecia.errors import InputError, ignore
from pecia.ingest.encodings.charsets import UTF_8, UTF_8_TWICE, Charset, Warn, charset_named, is_encoded_twice, is_utf8
from pecia.ingest.streams import CHUNK
from pecia.mappings.tables import load_table
from pecia.text import normalise_lines, wide_encoding

NULL_BYTES = (
    "it has null bytes, so it is not text, or is in UTF-16 without a byte-order mark; "
    "save it as UTF-8, or give --encoding utf-16-le or utf-16-be"
)
_SAMPLE_BYTES = 32 * 1024
_CONTEXT = 40
_PASSAGE = re.compile(rb"[\x80-\xff](?:[ -~]{0,%d}+[\x80-\xff])*+[ -~]{0,%d}" % (2 * _CONTEXT, _CONTEXT))
_CONTROL = re.compile(rb"[\0-\x1f]")
_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,20}")
_FEW_BYTES = 20  # this many invalid bytes are damage; more are another encoding


class EncodingError(InputError):
    """Text that cannot be read until the user names its encoding."""


def decode_text(data: bytes, warn: Warn, encoding: str | None = None) -> str:
    """The text of a whole file, with "\\n" for every line end."""
    charset = charset_of_text(data, charset_named(encoding) if encoding else None, warn)
    return normalise_lines(charset.decode(data.removeprefix(codecs.BOM_UTF8), warn))


def charset_of_text(data: bytes, named: Charset | None, warn: Warn) -> Charset:
    """The character set of a whole file. `named` is that of `--encoding`."""
    if wide := wide_encoding_of(data, named):
        return charset_named(wide)
    if has_null_bytes(data):
        raise EncodingError(NULL_BYTES)
    named = None if named and named.is_wide else named
    if unicode := detect_utf8(data, named, warn):
        return unicode
    if named is UTF_8 and data.decode(errors="replace").count("\ufffd") > _FEW_BYTES:
        raise EncodingError("the text is not in utf-8; name another encoding with --encoding")
    if named:
        return named
    detected = detect_code_page(non_ascii_sample(data))
    warn(f"the encoding was detected as {detected.name}; if that is wrong, name it with --encoding")
    return detected


def has_null_bytes(head: bytes) -> bool:
    """Whether there are more than a database may leave in its export."""
    head = head[:CHUNK]
    return head.count(b"\0") > max(10, len(head) // 100)


def wide_encoding_of(head: bytes, named: Charset | None) -> str | None:
    """UTF-16 or UTF-32, by the file's own mark, or as named unless the file has none of their null bytes."""
    if marked := wide_encoding(head):
        return marked
    if named and named.is_wide and has_null_bytes(head):
        return named.name if named.name.endswith("e") else f"{named.name}-le"
    return None


def detect_utf8(data: bytes, named: Charset | None, warn: Warn) -> Charset | None:
    """UTF-8 if that is what the bytes are, whatever is declared or named: no code page is valid UTF-8 by chance."""
    if not (is_utf8(data) or (named in (None, UTF_8) and _is_damaged_utf8(data))):
        return None
    if named is not UTF_8 and is_encoded_twice(data):
        if named is UTF_8_TWICE:
            return named
        warn("the text seems to have been converted to UTF-8 twice (Ã¼ for ü); --encoding utf-8-twice repairs it")
    return UTF_8


def _is_damaged_utf8(data: bytes) -> bool:
    """Whether most sequences are valid. One broken byte must not have all the rest read in a code page."""
    text = data.decode(errors="replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken >= 2 * broken


def non_ascii_sample(data: bytes) -> bytes:
    """The passages that are not UTF-8, one to a line. A catalogue is mostly ASCII, which would drown the evidence."""
    sample, end = bytearray(), 0
    for found in _PASSAGE.finditer(data):
        if not is_utf8(found[0]):
            sample += _CONTROL.split(data[max(end, found.start() - _CONTEXT) : found.start()])[-1] + found[0] + b" \n"
        end = found.end()
        if len(sample) > _SAMPLE_BYTES:
            break
    return bytes(sample[:_SAMPLE_BYTES])


def detect_code_page(sample: bytes) -> Charset:
    """The one that charset-normalizer finds best. If it finds two different readings as good, neither is taken."""
    from charset_normalizer import from_bytes  # most runs never need it

    table = load_table("encodings/detection.toml")
    accepted, refused, suggested = (
        list(map(charset_named, table[key])) for key in ("code_pages", "refused_code_pages", "suggested")
    )
    charsets = accepted + refused
    matches = from_bytes(
        sample, steps=1, chunk_size=len(sample), cp_isolation=[c.name for c in charsets], preemptive_behaviour=False
    )
    # Code pages that give the same text share a match. Of two matches, the better is the lesser.
    found = {
        min(map(charset_named, m.could_be_from_charset), key=charsets.index): m
        for m in matches
        if m.chaos <= table["max_chaos"]
    }
    best = next((charset for charset in found if charset in accepted), None)

    def rivals(charset: Charset, best: Charset) -> bool:
        match, winner = found[charset], found[best]
        if charset in refused:
            return match < winner and match.chaos < winner.chaos
        # Letter frequencies alone do not rule out a commoner code page: "£5" would be read as "Ł5".
        is_commoner = charsets.index(charset) < charsets.index(best) and match.chaos <= winner.chaos
        return not winner < match or (is_commoner and winner.coherence - match.coherence < table["clear_lead"])

    likely = [charset for charset in found if not best or rivals(charset, best)]
    if best and likely == [best]:
        return best
    readings = _readings(sample, sorted(likely, key=charsets.index)[:3] or suggested)
    raise EncodingError(f"the encoding cannot be detected ({readings}); name it with --encoding, or save it as UTF-8")


def _readings(sample: bytes, charsets: list[Charset]) -> str:
    """A word on which these code pages differ, as each gives it."""
    words = ([charset.decode(word, ignore) for charset in charsets] for word in _WORD.findall(sample))
    shown = max(words, key=lambda texts: (len(set(texts)), min(len(texts[0]), 5)), default=[])
    return ", ".join(f"{charset.name} gives {text!r}" for charset, text in zip(charsets, shown, strict=False))
