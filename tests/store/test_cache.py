"""The cache for one state of a store. The records are invented."""

import pickle

from pecia import Catalogue
from pecia.store import Store
from pecia.store.cache import StateCache

TEI = """<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="ms{0}"><teiHeader><fileDesc><sourceDesc><msDesc>
<msIdentifier><idno>MS {0}</idno></msIdentifier></msDesc></sourceDesc></fileDesc></teiHeader></TEI>"""


def test_snapshots_share_a_value_until_the_store_changes(tmp_path):
    store, computed = Store(tmp_path / "store"), []
    for number in (1, 2):
        (file := tmp_path / f"{number}.xml").write_text(TEI.format(number), encoding="utf-8")
        Catalogue(store.folder).ingest(file, validate=False)
        for _ in range(2):
            with store.read(with_index=False) as snapshot:
                snapshot.cache.get("records", lambda: computed.append(snapshot.ledger.record_count()))
    assert computed == [1, 2]


def test_a_look_up_keeps_no_more_than_its_size():
    asked = []
    look_up = StateCache().memoise("upper", lambda key: asked.append(key) or key.upper(), 2)
    assert list(map(look_up, "abaca")) == list("ABACA")
    assert asked == list("abca")


def test_a_copy_for_another_process_starts_empty():
    (cache := StateCache()).get("answer", lambda: "old")
    assert pickle.loads(pickle.dumps(cache)).get("answer", lambda: "new") == "new"
