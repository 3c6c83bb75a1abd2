"""How a writer tells what a conversion leaves behind: `warn(left_behind(node))`, once for each occurrence."""

from pecia.model import Kind, Node


class LeftBehind(str):
    """The name of a field, element or attribute. A report counts these, and does not list them among its warnings."""

    __slots__ = ()


def left_behind(node: Node, attribute: str = "") -> LeftBehind:
    """A statement, or one attribute of it, as its own format calls it: "935", "852 $x", "<change>", "<locus> @facs"."""
    format, _, place = (node.get("source") or "").partition(":")
    name = f"<{place}>" if format == "tei" else place.replace("$", " $") or node.kind.name.lower().replace("_", " ")
    return LeftBehind(f"{name} @{attribute}" if attribute else name)


def is_housekeeping(node: Node) -> bool:
    """Whether a field of MARC serves the library system, and says nothing of the book."""
    if node.kind is Kind.RECORD_SOURCE:
        return bool(node.get("fieldNumber")) and (node.aspect in ("agency", "conversion") or not node.wording)
    is_record_number = node.kind is Kind.IDENTIFIER and node.aspect == "record"
    return bool(node.get("fieldNumber")) and (is_record_number or node.kind in (Kind.LOCAL_DATA, Kind.REVISION))
