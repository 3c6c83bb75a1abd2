"""How a writer tells what a conversion leaves behind: `warn(left_behind(node))`, once for each occurrence."""

from pecia.model import Node


class LeftBehind(str):
    """The name of a field, element or attribute. A report counts these, and does not list them among its warnings."""

    __slots__ = ()


def left_behind(node: Node, attribute: str = "") -> LeftBehind:
    """A statement, or one attribute of it, as its own format calls it: "935", "852 $x", "<change>", "<locus> @facs"."""
    format, _, place = (node.get("source") or "").partition(":")
    name = f"<{place}>" if format == "tei" else place.replace("$", " $") or node.kind.name.lower().replace("_", " ")
    return LeftBehind(f"{name} @{attribute}" if attribute else name)
