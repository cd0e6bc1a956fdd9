import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import dueline
from sim.replications.statistics import estimate_mean
from sim.studies import experiment
from sim.studies.cases import Score, against_best
from sim.workers import compute
from tests.samples import EXAMPLES

PAPER = EXAMPLES / "paper.yaml"


@pytest.fixture(scope="module")
def varied():
    return dueline.load_scenario(EXAMPLES / "variability.yaml", {"simulation.engine": "fast"})


def test_compare_calls_equal_plans_a_tie(cli):
    rows = json.loads(cli("compare", PAPER, "--rules", "edd", "--json").stdout)["rows"]
    assert [row["verdict"] for row in rows] == ["best", "tie", "worse"]
    assert [row["simulated_penalty"] for row in rows] == pytest.approx([77.4468, 77.4468, 165.1736])
    assert pd.read_csv("results/paper-compare/compare.csv")["method"].iloc[-1] == "paper"
    assert Path("results/paper-compare/report.html").exists()


def test_a_difference_within_chance_is_a_tie_and_a_steady_small_one_is_not():
    base = np.array([100.0, 300, 50, 900, 20])
    samples = base, base + np.array([5, -4, 6, -5, 3]), base + np.array([2, 2.1, 1.9, 2, 2])
    scores = [Score("planned", 0, estimate_mean(s), 1, 1, s, is_random=True) for s in samples]
    assert [verdict for _, verdict in against_best(scores)] == ["best", "tie", "worse"]


def test_compare_pairs_the_replications_of_separate_runs(varied):
    table = dueline.compare(varied, methods=["paper", "optimize"], policies=["planned"]).table
    best, other = (
        dueline.simulate(dueline.plan(varied.with_overrides({"plan.method": method}))).replications[
            "penalty"
        ]
        for method in table["method"]
    )
    interval = table.loc[1, ["difference_ci_low", "difference_ci_high"]].tolist()
    assert interval == pytest.approx(stats.ttest_rel(other, best).confidence_interval())


def test_sweep_says_what_more_overlap_is_worth(cli):
    arguments = ["--vary", "every_order.exclusive=1,0.5", "--vary", "plan.method=timing,optimize"]
    done = cli("sweep", PAPER, *arguments)
    table = pd.read_csv("results/paper-sweep/sweep.csv")
    assert table["planned_penalty"][0] == 207
    assert (table["planned_penalty"][2:] < table["planned_penalty"][1]).all()
    assert "lowest at every_order.exclusive = 0.5" in " ".join(done.stdout.split())


def test_a_study_does_not_depend_on_the_workers(varied, monkeypatch):
    monkeypatch.setattr(compute, "WORTH_PROCESSES", 0)
    grid = {"simulation.processing.cv": np.array([0.1, 0.3])}
    assert (
        dueline.sweep(varied, grid, workers=2).summary
        == dueline.sweep(varied, grid, workers=1).summary
    )


def test_the_experiment_matches_an_independent_large_sample(monkeypatch):
    monkeypatch.setattr(experiment, "MOST_SETS_WITH_GAINS", 10)
    # Means of 6,000 sets, and the standard error of a 30-set mean.
    reference = {
        5: {
            "penalty_cut_percent": (15.7, 2.6),
            "penalty_cut": (254, 79),
            "finish_cut_percent": (1.65, 0.37),
        },
        12: {
            "penalty_cut_percent": (6.8, 0.5),
            "penalty_cut": (4510, 464),
            "finish_cut_percent": (1.26, 0.19),
        },
    }
    for size in dueline.experiment([5, 12], sets=750).summary["sizes"]:
        for name, (mean, error) in reference[size["n"]].items():
            assert size[name] == pytest.approx(mean, abs=3 * error / 5)
        gains = {name: gain["mean"] for name, gain in size["gain_percent"].items()}
        assert 0 < gains["timing_paper_conditions"] <= gains["timing"] <= gains["optimize"]
        assert size["simulation_mismatch"] <= 1e-9


def test_an_experiment_of_one_set_of_an_unpublished_size(cli):
    (size,) = json.loads(cli("experiment", "--sizes", "3", "--sets", "1", "--json").stdout)["sizes"]
    assert (size["n"], size["sets"], size["published"]) == (3, 1, {})
    assert size["intervals"]["finish_cut"] == {"ci_low": None, "ci_high": None}
