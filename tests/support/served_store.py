"""A store with a server on the loopback interface, and invented records to fill it."""

import socket
import threading
import time
from contextlib import contextmanager

import httpx
import uvicorn

from pecia import Catalogue
from pecia.api.web.app import create_app
from pecia.store.accounts import Accounts

BASE = "http://localhost:8000/"


def tei(identifier, body="", shelfmark=None, header=""):
    """The record lyme-library/IDENTIFIER."""
    return (
        f'<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="{identifier}"><teiHeader><fileDesc>'
        f"<titleStmt><title>Invented</title>{header}</titleStmt>"
        "<publicationStmt><publisher>Lyme Library</publisher></publicationStmt><sourceDesc><msDesc>"
        f"<msIdentifier><repository>Lyme Library</repository><idno>{shelfmark or f'MS {identifier}'}</idno>"
        f"</msIdentifier>{body}</msDesc></sourceDesc></fileDesc></teiHeader><text><body><p/></body></text></TEI>"
    )


def add(catalogue, draft=False, **documents):
    folder = catalogue.path.with_name(f"{catalogue.path.name}-in")
    folder.mkdir(exist_ok=True)
    for name, text in documents.items():
        (folder / f"{name}.xml").write_text(text, encoding="utf-8")
    report = catalogue.ingest([folder / f"{name}.xml" for name in documents], validate=False, draft=draft)
    assert not report.rejected
    return catalogue


class Site(httpx.Client):
    def __init__(self, catalogue, address):
        super().__init__(base_url=address, timeout=120, trust_env=False)
        self.catalogue, self.address = catalogue, address

    def ask(self, query, **options):
        return self.post("sparql", data={"query": query}, **options)

    def values(self, pattern, **options):
        answer = self.ask(f"SELECT ?v {{ {pattern} }}", **options)
        assert answer.status_code == 200, answer.text
        return sorted(row["v"]["value"] for row in answer.json()["results"]["bindings"])

    def token(self, name="ada"):
        accounts = Accounts(self.catalogue.path)
        if name not in accounts.names():
            accounts.add(name, "quires of eight")
        return accounts.new_token(name)

    def as_cataloguer(self):
        return {"Authorization": f"Bearer {self.token()}"}


@contextmanager
def served(folder, settings="", base=BASE, prepare=None, above=""):
    """`settings` are the lines of the table [server], `above` those before it. `prepare` is given the app."""
    (folder / "pecia.toml").write_text(f'base = "{base}"\n{above}[server]\n{settings}\n', "utf-8")
    app = create_app(Catalogue(folder))
    if prepare:
        prepare(app)
    server = uvicorn.Server(uvicorn.Config(app, log_config=None))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        while not server.started:
            assert thread.is_alive()
            time.sleep(0.01)
        try:
            with Site(Catalogue(folder), f"http://127.0.0.1:{listener.getsockname()[1]}/") as site:
                yield site
        finally:
            server.should_exit = True
            thread.join()
