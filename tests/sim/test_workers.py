import os
import signal
import threading
import time
from contextlib import nullcontext

import numpy as np
import pytest

from scheduler import progress
from scheduler.errors import InputError, WorkerError
from scheduler.timing.sequence import cheapest_timing
from sim.distributions import Factor
from sim.replications.simulate import simulate
from sim.settings import Breakdowns, SimulationSettings
from sim.workers import cluster as clusters
from sim.workers import compute
from sim.workers.compute import Compute
from tests.samples import EXAMPLES, in_file_order, random_problem

SETTINGS = SimulationSettings(1536, processing=Factor("gamma", 0.3), breakdowns=Breakdowns(90, 2))


@pytest.fixture(scope="module")
def schedule():
    return cheapest_timing(in_file_order(random_problem(80, 0)))


@pytest.fixture(scope="module")
def alone(schedule):
    return simulate(schedule, SETTINGS, Compute(1))


def assert_same(found, expected):
    for part in ("replications", "orders", "completion_quantiles", "gap"):
        assert np.array_equal(getattr(found, part), getattr(expected, part))


def process_id(task):
    return os.getpid()


def test_only_long_work_goes_to_other_processes():
    assert set(Compute(2).map(process_id, [1, 2], "", seconds=0.1)) == {os.getpid()}
    assert os.getpid() not in Compute(2).map(process_id, [1, 2], "", seconds=60)


def test_local_workers_give_the_numbers_of_one(schedule, alone, monkeypatch):
    monkeypatch.setattr(compute, "WORTH_PROCESSES", 0)
    assert_same(simulate(schedule, SETTINGS, Compute(2)), alone)


def test_a_cluster_gives_the_numbers_of_one_worker_even_if_a_worker_dies(schedule, alone):
    distributed = pytest.importorskip("distributed", reason="the extra cluster is not installed")
    local = distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=50
    )
    with local as cluster:
        victims = [cluster.workers[0].pid]

        def kill_a_worker_midway(share, remark):
            if victims and share < 0.5:
                os.kill(victims.pop(), signal.SIGTERM)

        with progress.listening(lambda title: nullcontext(kill_a_worker_midway)):
            found = simulate(schedule, SETTINGS, Compute(cluster=cluster.scheduler_address))
    assert not victims
    assert_same(found, alone)


def test_a_bad_cluster_address_is_bad_input():
    pytest.importorskip("distributed", reason="the extra cluster is not installed")
    with pytest.raises(InputError, match="cannot reach a Dask scheduler"):
        list(Compute(cluster="nonsense://127.0.0.1:1").map(process_id, [1], "", seconds=0))


def die(task):
    os.kill(os.getpid(), signal.SIGKILL)


def test_a_local_worker_that_dies_is_a_short_error():
    with pytest.raises(WorkerError, match="worker process died"):
        list(Compute(2).map(die, [1, 2], "", seconds=60))


@pytest.fixture
def small_cluster(monkeypatch):
    distributed = pytest.importorskip("distributed", reason="the extra cluster is not installed")
    monkeypatch.setattr(clusters, "PATIENCE", 2.0)
    import dask

    with (
        dask.config.set({"distributed.comm.timeouts.connect": "1s"}),
        distributed.LocalCluster(
            n_workers=0,
            threads_per_worker=1,
            processes=False,
            protocol="tcp",
            host="127.0.0.1",
            dashboard_address=None,
            silence_logs=50,
        ) as cluster,
    ):
        yield cluster


def test_a_cluster_with_no_workers_has_a_status_of_its_own(small_cluster, cli):
    done = cli("run", EXAMPLES / "paper.yaml", "--cluster", small_cluster.scheduler_address)
    assert done.exit_code == 3
    assert "no workers for 2 s" in done.stderr


def other_versions():
    return {"Python": "3.0" if "MainThread" not in threading.current_thread().name else "3.99"}


def test_a_cluster_with_other_versions_is_refused(small_cluster, monkeypatch):
    small_cluster.scale(1)
    monkeypatch.setattr(clusters, "_versions", other_versions)
    with pytest.raises(WorkerError, match=r"has Python 3\.0, not 3\.99"):
        list(Compute(cluster=small_cluster.scheduler_address).map(process_id, [1], "", seconds=0))


@pytest.mark.parametrize("lost", ["scheduler", "workers"])
def test_a_cluster_that_is_lost_midway_is_a_short_error(small_cluster, lost):
    small_cluster.scale(1)
    outcomes = Compute(cluster=small_cluster.scheduler_address).map(
        time.sleep, [0.3] * 40, "", seconds=0
    )
    next(outcomes)
    if lost == "scheduler":
        small_cluster.sync(small_cluster.scheduler.close)
    else:
        small_cluster.scale(0)
    with pytest.raises(WorkerError, match=lost):
        list(outcomes)
