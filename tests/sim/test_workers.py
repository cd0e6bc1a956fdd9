import os
import signal
from contextlib import nullcontext

import numpy as np
import pytest

from scheduler import progress
from scheduler.errors import InputError
from scheduler.timing.sequence import cheapest_timing
from sim.distributions import Factor
from sim.replications.simulate import simulate
from sim.settings import Breakdowns, SimulationSettings
from sim.workers import compute
from sim.workers.compute import Compute
from tests.samples import random_problem

SETTINGS = SimulationSettings(1536, processing=Factor("gamma", 0.3), breakdowns=Breakdowns(90, 2))


@pytest.fixture(scope="module")
def schedule():
    return cheapest_timing(random_problem(80, 0), np.arange(80))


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
