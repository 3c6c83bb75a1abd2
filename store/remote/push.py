"""Moving a catalogue to a server, and making sure that all of it has arrived."""

from collections.abc import Mapping

from pecia import iris
from pecia.errors import InputError, StoreError
from pecia.graph.sparql.query_text import parse_query
from pecia.iris import INFERRED_GRAPH
from pecia.store.backend import Advance
from pecia.store.folder import Store
from pecia.store.ledger import Ledger
from pecia.store.remote.backend import Remote, layout_of
from pecia.store.remote.contents import Contents
from pecia.store.remote.query_runner import QueryRunner
from pecia.store.settings import endpoint_of, read_settings, with_plain_addresses, write_settings

_OF_ONE_SERVER = ("update_endpoint", "graph_store", "user", "password")


def push(store: Store, asked: Mapping[str, str], overwrite: bool, advance: Advance) -> tuple[str, int, int, int]:
    """Gives the endpoint, and how many records, graphs and triples are there."""
    try:
        asked, old = with_plain_addresses(asked), read_settings(store.folder).of_remote
        # The addresses and the password of one server are not for another.
        is_other = old.get("endpoint") and asked.get("endpoint", old["endpoint"]) != old["endpoint"]
        written = {**dict.fromkeys(_OF_ONE_SERVER if is_other else (), ""), **asked}
        if not (values := {**old, **written}).get("endpoint"):
            raise ValueError("name the server, such as: pecia push http://127.0.0.1:8890/sparql")
        remote = Remote(store.folder, endpoint_of(values), overwrite, advance)
    except ValueError as error:
        raise InputError(str(error)) from None
    with store.change(backend=remote) as change:
        counts, records = _verify(remote, change.ledger, change.base), change.ledger.record_count()
        if written:
            write_settings(store.folder, written)
        change.commit()
    return remote.connection.settings.endpoint, records, len(counts), sum(counts.values())


def _verify(remote: Remote, ledger: Ledger, base: str) -> dict[str, int]:
    """The number of triples in each graph on the server. If one is not the ledger's, all is sent once more."""
    remote.require()
    contents = Contents(ledger, base)
    wanted = {name: count for name in contents.names() if (count := len(set(map(hash, contents.of_graph(name)))))}
    for is_last in (False, True):
        found = _counts(remote, ledger, base)
        names = (wanted.keys() | found.keys()) - {iris.absolute(base, INFERRED_GRAPH)}
        if not (wrong := sorted(name for name in names if wanted.get(name) != found.get(name))):
            return found
        if not is_last:
            remote.resend(ledger, base)
    raise StoreError(
        f"{remote.connection.name} has not taken the catalogue as it is: the graph <{wrong[0]}> has "
        f"{found.get(wrong[0], 0):,} statements there and {wanted.get(wrong[0], 0):,} here "
        f"(graphs that differ: {len(wrong):,}). pecia.toml has not been changed."
    )


def _counts(remote: Remote, ledger: Ledger, base: str) -> dict[str, int]:
    layout = layout_of(ledger, base)
    query = parse_query("SELECT ?g (COUNT(*) AS ?n) WHERE { GRAPH ?g { ?s ?p ?o } } GROUP BY ?g")
    rows = QueryRunner(remote.connection).rows(query)
    return {row["g"]["value"]: int(row["n"]["value"]) for row in rows if layout.holds(row["g"]["value"])}
