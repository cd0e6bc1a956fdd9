from pathlib import Path

import pytest

from reports.output.folder import MANIFEST, write_folder
from reports.output.staging import staging_in
from scheduler.errors import InputError
from tests.samples import EXAMPLES


def files(**contents):
    return {name: lambda path, text=text: path.write_text(text) for name, text in contents.items()}


def listing(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.name != MANIFEST}


@pytest.mark.parametrize("failure", [KeyboardInterrupt, RuntimeError])
def test_a_failure_while_writing_leaves_earlier_results_whole(tmp_path, failure):
    def fail(path):
        raise failure

    write_folder(tmp_path, files(a="1", b="1"), [])
    with pytest.raises(failure):
        write_folder(tmp_path, files(a="2") | {"b": fail}, [])
    assert listing(tmp_path) == {"a": "1", "b": "1"}


@pytest.mark.parametrize("failing_move", range(7))
def test_a_failure_while_moving_files_in_is_rolled_back(tmp_path, monkeypatch, failing_move):
    write_folder(tmp_path, files(a="1", b="1", old="1"), [])
    manifest, moves, replace = (tmp_path / MANIFEST).read_text(), iter(range(99)), Path.replace

    def locked_once(source, target):
        if next(moves) == failing_move:
            raise PermissionError(13, "Permission denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", locked_once)
    with pytest.raises(InputError, match="open in another program"):
        write_folder(tmp_path, files(new="2", a="2", b="2"), [])
    assert listing(tmp_path) == {"a": "1", "b": "1", "old": "1"}
    assert (tmp_path / MANIFEST).read_text() == manifest


def test_only_outdated_results_that_are_untouched_and_not_inputs_are_removed(tmp_path):
    write_folder(tmp_path, files(a="1", stale="1", edited="1", read="1"), [])
    (tmp_path / "edited").write_text("mine")
    (tmp_path / "notes").write_text("mine")
    write_folder(tmp_path, files(a="2"), [tmp_path / "read"])
    assert listing(tmp_path) == {"a": "2", "edited": "mine", "notes": "mine", "read": "1"}


def test_inputs_and_other_peoples_files_are_never_replaced(tmp_path):
    write_folder(tmp_path, files(a="1"), [])
    (tmp_path / "b").write_text("mine")
    with pytest.raises(InputError, match="would overwrite this input"):
        write_folder(tmp_path, files(a="2"), [tmp_path / ".." / tmp_path.name / "a"])
    with pytest.raises(InputError, match="dueline did not write this"):
        write_folder(tmp_path, files(a="2", b="2"), [])
    with pytest.raises(InputError, match="not a folder"):
        write_folder(tmp_path / "b" / "inside", files(a="2"), [])
    assert listing(tmp_path) == {"a": "1", "b": "mine"}


def test_an_edited_result_is_moved_aside_and_that_is_said(cli):
    for number in (1, 2):
        cli("plan", EXAMPLES / "paper.yaml", "--out", "out")
        Path("out/schedule.csv").write_text(f"mine {number}")
        done = cli("plan", EXAMPLES / "paper.yaml", "--out", "out")
        assert f"kept as schedule-edited-{number}.csv" in done.stderr
    kept = [path.read_text() for path in sorted(Path("out").glob("*edited*"))]
    assert kept == ["mine 1", "mine 2"]


def test_a_file_that_appears_while_results_are_written_is_not_replaced(tmp_path):
    with pytest.raises(InputError, match="did not write this"):
        write_folder(tmp_path, {"a": lambda path: (tmp_path / "a").write_text("mine")}, [])
    assert listing(tmp_path) == {"a": "mine"}


def test_what_a_killed_run_left_is_cleared_and_a_live_run_is_left_alone(tmp_path):
    write_folder(tmp_path, files(a="1", b="1"), [])
    (tmp_path / ".dueline-killed" / "earlier").mkdir(parents=True)
    (tmp_path / "b").replace(tmp_path / ".dueline-killed" / "earlier" / "b")
    (tmp_path / ".dueline-killed" / "earlier" / "b").write_text("mine")
    with staging_in(tmp_path) as live:
        write_folder(tmp_path, files(a="2"), [])
        assert list(tmp_path.glob(".dueline-*")) == [live]
        assert live.stat().st_mode == (live / "earlier").stat().st_mode  # not owner-only
    assert listing(tmp_path) == {"a": "2", "b": "mine"}
