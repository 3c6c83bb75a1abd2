"""UTF-8, whole and as it is commonly damaged."""

import codecs
import re

# Latin-1 and Windows-1252 differ in the bytes 80 to 9F, and either may have been the false reading.
_AS_LATIN_1 = {ord(bytes([byte]).decode("cp1252", "ignore") or chr(byte)): byte for byte in range(0x80, 0xA0)}
_TWICE_ENCODED_LEAD = re.compile(rb"\xc3[\x82-\xb4](?:\xc2|\xc5|\xc6|\xcb|\xe2)")


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def is_mostly_utf8(data: bytes) -> bool:
    """Whether sound sequences outnumber broken ones, which does not happen by chance in a code page."""
    text = data.decode(errors="replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken >= 2 * broken


def is_encoded_twice(data: bytes) -> bool:
    """Whether all that is beyond ASCII is UTF-8 that was taken for a Western code page and converted again."""
    return bool(_TWICE_ENCODED_LEAD.search(data)) and _undone(data) is not None


def decode_twice(data: bytes) -> str:
    return _undone(data) or data.decode(errors="replace")


def _undone(data: bytes) -> str | None:
    try:
        return data.removeprefix(codecs.BOM_UTF8).decode().translate(_AS_LATIN_1).encode("latin-1").decode()
    except UnicodeError:
        return None
