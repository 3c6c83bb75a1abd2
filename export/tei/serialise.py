"""Serialises elements as XML, indenting only where white space is no part of the wording."""

import html
import re
from collections.abc import Callable

from pecia.export.tei.attributes import valid_attributes
from pecia.export.tei.draft import ElementDraft
from pecia.mappings.tei import tei_table
from pecia.mappings.tei.grammar import TEI_ALL, content_model

_INDENT = "  "
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def escape_xml(text: str) -> str:
    return html.escape(text, quote=False)


def encode_document(document: str, warn: Callable[[str], None]) -> bytes:
    document, count = _NOT_XML.subn(" ", document)
    if count:
        warn(f"{count} control characters, which XML does not allow, were written as spaces")
    return document.encode()


class Serialiser:
    """Writes the elements of one document, so that no xml:id occurs in it twice."""

    def __init__(self, warn: Callable[[str], None], grammar: str = TEI_ALL) -> None:
        self._warn, self._grammar = warn, grammar
        self._used_ids: set[str] = set()
        self._blocks = tei_table().blocks

    def lines(self, element: ElementDraft, depth: int) -> str:
        pieces = [_INDENT * depth]
        self._write(element, "\n" + _INDENT * depth, pieces)
        return "".join(pieces)

    def _write(self, element: ElementDraft, margin: str, pieces: list[str]) -> None:
        """`margin` is empty inside a sentence."""
        tag = element.name
        if element.attributes or element.stands_for:
            model = content_model(element.name, self._grammar) or content_model(element.name)
            for name, value in valid_attributes(element, model, self._used_ids, self._warn):
                tag += f' {name}="{escape_xml(value).replace(chr(34), "&quot;")}"'
        if not element.content:
            pieces.append(f"<{tag}/>")
            return
        pieces.append(f"<{tag}>")
        if margin and self._has_only_blocks(element):
            inner = margin + _INDENT
            for child in element.children():
                pieces.append(inner)
                self._write(child, inner, pieces)
            pieces.append(margin)
        else:
            for part in element.content:
                if isinstance(part, str):
                    pieces.append(escape_xml(part))
                else:
                    self._write(part, "", pieces)
        pieces.append(f"</{element.name}>")

    def _has_only_blocks(self, element: ElementDraft) -> bool:
        return element.is_list or all(
            not part.strip(" \n") if isinstance(part, str) else part.is_list or part.name in self._blocks
            for part in element.content
        )
