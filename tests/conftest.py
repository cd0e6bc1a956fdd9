import shutil
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import matplotlib
import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

from dueline.cli.app import app
from tests.served import OFFLINE

matplotlib.use("agg")


settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,  # a first example may wait for a kernel to compile
    max_examples=80,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("seeded"), max_examples=5000)
settings.load_profile("seeded")


COMPILE = """
import os
os.cpu_count = lambda: 1  # so that it starts no second compiler
from scheduler.search.compiling import Variant, compile_variant
from sim.planning.robust.method import compile_training
def compile_for(wip_limit, parts):
    compile_variant("edd", Variant(wip_limit, parts > 0, parts > 1))
"""
SHARES = (
    "compile_for(False, 1); compile_for(False, 0); compile_for(True, 0)",
    "compile_for(False, 2); compile_for(True, 2); compile_for(True, 1); compile_training(True)",
)
"""A line with a limit on WIP reuses the bounds' kernels, so it comes after the one without."""


def pytest_sessionstart(session):
    """Workers would each compile every kernel that they meet, so the work is shared out first."""
    if getattr(session.config.option, "numprocesses", None) and not hasattr(
        session.config, "workerinput"
    ):
        processes = [subprocess.Popen([sys.executable, "-c", COMPILE + share]) for share in SHARES]
        for process in processes:
            process.wait()


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file in a fresh working folder, and returns its relative path."""
    monkeypatch.chdir(tmp_path)

    def write_file(name, content, encoding="utf-8"):
        path = Path(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(
            content if isinstance(content, bytes) else dedent(content).encode(encoding)
        )
        return path

    return write_file


@pytest.fixture
def cli(write):
    """Runs the command line in that folder. No exception may escape it."""

    def run(*arguments):
        return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)

    return run


@pytest.fixture(scope="session")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("there is no chromium on the PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=OFFLINE)
