"""Keeping a visitor's SPARQL off the network.

Oxigraph has no switch for SERVICE and LOAD, and its grammar needs no space around a keyword, so a list of tokens cannot
be trusted to show them. Its own parser can: if the text still parses with those words replaced by other
letters, none of them was a keyword.
"""

import re
import secrets
from collections import defaultdict
from collections.abc import Sequence

import pyoxigraph

from pecia.api.web.negotiation import RefusalError
from pecia.graph.sparql.ordering import in_total_order
from pecia.graph.sparql.query import syntax_error, tokens
from pecia.graph.terms import PREFIXES

_CONSONANTS = "ghjkmpqvwxz"
_KEYWORD = re.compile(r"(?:^|[.\d]|true|false)(service|load)", re.IGNORECASE)


def check_offline(text: str, base: str, endpoints: Sequence[str], is_update: bool = False) -> None:
    words = re.compile("service|load" if is_update else "service", re.IGNORECASE)
    if not words.search(text):
        return
    allowed = text
    for endpoint in endpoints:
        allowed = re.sub(rf"(?i:SERVICE\s*(?:SILENT\s*)?)<{re.escape(endpoint)}>", "GRAPH <urn:allowed>", allowed)
    others: defaultdict[str, str] = defaultdict(lambda: "".join(secrets.choice(_CONSONANTS) for _ in "service"))
    trial, empty = words.sub(lambda found: others[found[0]], allowed), pyoxigraph.Store()
    try:
        in_total_order(empty.update if is_update else empty.query, trial, base_iri=base, prefixes=PREFIXES)
    except SyntaxError as error:
        used = (_KEYWORD.search(token[0]) for token in tokens(allowed) if token[0][0] not in "<\"'")
        keyword = next((found[1].upper() for found in used if found and words.search(found[1])), None)
        if keyword is None:
            raise syntax_error(text, error) from None
        if keyword == "LOAD":
            raise RefusalError(403, "LOAD is switched off. Upload the file, or use `pecia ingest`.") from None
        named = ", ".join(f"<{endpoint}>" for endpoint in endpoints)
        rule = f"may only name {named}, written in full" if endpoints else "is switched off on this server"
        raise RefusalError(403, f"SERVICE {rule}.") from None
    except (OSError, RuntimeError):
        pass  # it is well formed, and only fails on an empty store
