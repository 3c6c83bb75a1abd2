import multiprocessing
import os
import socket
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

import pytest
from backup_records import EXAMPLES, quads, run, shelfmarks, write_tei
from crashing_tasks import die_once, read_or_die

from pecia import Catalogue
from pecia.catalogue import dask_cluster
from pecia.catalogue.ingest import run as ingesting
from pecia.errors import PeciaError
from pecia.workers import WorkerError, WorkerPool, in_parallel

PROFILE = 'extends = "marc21"\n'


class Counting(ThreadPoolExecutor):
    tasks = 0

    def submit(self, *arguments):
        self.tasks += 1
        return super().submit(*arguments)


@contextmanager
def local_cluster(workers):
    from distributed import LocalCluster

    # The scheduler serves its health over HTTP even without a dashboard.
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=workers, threads_per_worker=2, processes=True, **options) as made:
        yield made.scheduler_address


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    return [write_tei(tmp_path_factory.mktemp("in"), 4, padding=300_000), EXAMPLES]


@pytest.fixture(scope="module")
def expected(inputs, tmp_path_factory):
    (catalogue := Catalogue(tmp_path_factory.mktemp("alone"))).ingest(inputs, validate=False)
    assert len(shelfmarks(catalogue)) == 10
    return quads(catalogue)


@pytest.mark.parametrize(
    "make", [partial(Counting, 3), partial(ProcessPoolExecutor, 1, multiprocessing.get_context("spawn"))]
)
def test_any_executor_gives_the_same_graph_and_is_left_running(make, inputs, expected, tmp_path):
    with make() as executor:
        (catalogue := Catalogue(tmp_path, executor=executor)).ingest(inputs, validate=False)
        assert getattr(executor, "tasks", 5) >= 5
        assert executor.submit(abs, -1).result() == 1
    assert quads(catalogue) == expected
    with pytest.raises(PeciaError, match="takes no more work"):
        catalogue.export("marcxml", tmp_path / "out.xml", fresh=True)


def test_a_dask_cluster_gives_the_same_graph(inputs, expected, tmp_path):
    with local_cluster(1) as address:
        assert run("ingest", *inputs, "--no-validate", "--store", tmp_path, "--scheduler", address).returncode == 0
        with dask_cluster.dask_executor(address) as executor:
            Catalogue(executor=executor).convert(EXAMPLES, to="marcxml", output=tmp_path / "there.xml")
    assert quads(Catalogue(tmp_path)) == expected
    Catalogue().convert(EXAMPLES, to="marcxml", output=tmp_path / "here.xml")
    assert (tmp_path / "there.xml").read_bytes() == (tmp_path / "here.xml").read_bytes()


def test_a_missing_extra_scheduler_or_worker_is_named(monkeypatch):
    monkeypatch.setattr(dask_cluster, "_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(PeciaError, match="no Dask scheduler answers"), dask_cluster.dask_executor(address):
            pass
    monkeypatch.setattr(dask_cluster, "_SECONDS", 2)
    with local_cluster(0) as empty, pytest.raises(PeciaError, match="no workers"), dask_cluster.dask_executor(empty):
        pass
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(PeciaError, match=r"pecia\[dask\]"), dask_cluster.dask_executor(address):
        pass


def test_a_task_needs_none_of_this_machines_files(tmp_path):
    (tmp_path / "store").mkdir()
    own = {tmp_path / "ours.toml": PROFILE.encode(), tmp_path / "in.xml": (EXAMPLES / "gulistan.marc.xml").read_bytes()}
    for path, content in own.items():
        path.write_bytes(content)

    class Elsewhere(WorkerPool):
        def submit(self, *arguments):
            for path in own:
                path.unlink(missing_ok=True)
            return super().submit(*arguments)

    with Elsewhere(1) as executor:
        catalogue = Catalogue(tmp_path / "store", executor=executor)
        report = catalogue.ingest(tmp_path / "in.xml", profile=str(tmp_path / "ours.toml"), validate=False)
    assert (report.added, report.rejected) == (1, [])


def test_our_pool_is_an_executor_that_outlives_its_workers(tmp_path):
    with WorkerPool(1) as pool:
        assert list(pool.map(pow, (2, 3), (3, 2))) == [8, 9]
        assert isinstance(pool.submit(int, "z", base=10).exception(), ValueError)
        assert pool.submit(die_once, tmp_path / "died").result() == "survived"
        with pytest.raises(WorkerError):
            list(in_parallel(os._exit, [1], pool))
        worker = pool.submit(os.getpid).result()
    assert worker != os.getpid()
    if os.name == "posix":
        with pytest.raises(ProcessLookupError):
            os.kill(worker, 0)


def test_a_record_that_kills_its_workers_is_rejected_by_name(monkeypatch, tmp_path):
    monkeypatch.setattr(ingesting, "read_batch", partial(read_or_die, "ms1.xml"))
    with WorkerPool(1) as pool:
        report = Catalogue(tmp_path / "store", executor=pool).ingest(write_tei(tmp_path / "in", 2), validate=False)
    assert [problem.source for problem in report.rejected] == [str(tmp_path / "in" / "ms1.xml")]
    assert shelfmarks(Catalogue(tmp_path / "store")) == ["MS 0"]


def test_workers_that_always_die_stop_the_ingest_and_blame_no_record(monkeypatch, tmp_path):
    monkeypatch.setattr(ingesting, "read_batch", partial(read_or_die, None))
    with WorkerPool(1) as pool, pytest.raises(WorkerError):
        Catalogue(tmp_path / "store", executor=pool).ingest(write_tei(tmp_path / "in", 2))
    assert not (tmp_path / "store").exists()
