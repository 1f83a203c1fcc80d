import os
import stat
import threading

import pytest

from shiftdsl import OutputError
from shiftdsl._output.files import write_atomically
from shiftdsl._output.saving import check_destination
from tests.output.plans import DESK_SPEC
from tests.support import cli, posix_only, windows_only


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "plan.csv"
    path.write_text("old")
    return path


@posix_only
def test_a_file_keeps_its_permissions_and_a_new_one_follows_the_umask(old):
    old.chmod(0o640)
    write_atomically(old, b"new")
    assert (old.read_text(), stat.S_IMODE(old.stat().st_mode)) == ("new", 0o640)
    new, plain = old.with_name("n" * 250), old.with_name("plain")
    write_atomically(new, b"")
    plain.touch()
    assert new.stat().st_mode == plain.stat().st_mode


@posix_only
def test_a_link_stays_a_link(old):
    link = old.with_name("link.csv")
    link.symlink_to(old.name)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert old.read_text() == "new"


@posix_only
def test_a_pipe_stays_a_pipe(tmp_path):
    pipe, received = tmp_path / "pipe.json", []
    os.mkfifo(pipe)
    reader = threading.Thread(target=lambda: received.append(pipe.read_bytes()), daemon=True)
    reader.start()
    write_atomically(pipe, b"new")
    reader.join(60)
    assert received == [b"new"]
    assert pipe.is_fifo()


def test_a_read_only_file_is_left_alone(old):
    old.chmod(0o444)
    with pytest.raises(OutputError, match="read-only"):
        write_atomically(old, b"new")
    assert old.read_text() == "old"


@pytest.mark.parametrize("link", [None, pytest.param(os.symlink, marks=posix_only), os.link])
def test_an_input_is_never_a_destination(old, link):
    path = old.parent / "." / "plan.csv"
    if link:
        link(old, path := old.with_name("other.csv"))
    with pytest.raises(OutputError, match="would replace"):
        check_destination(path, [old.with_name("gone.csv"), old])


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("nowhere/plan.csv", "there is no folder"),
        ("plan.csv/plan.csv", "there is no folder"),
        ("", "it is a folder"),
        ("plan.pdf", "must end in .json, .csv, .xlsx, .html, .svg or .png"),
        pytest.param("n" * 300 + ".csv", "too long", marks=posix_only),
        ("a\0.csv", "not a file name"),
    ],
)
def test_a_bad_destination_is_refused_with_its_reason(old, name, reason):
    with pytest.raises(OutputError, match=reason):
        check_destination(old.parent / name)


def test_a_check_leaves_nothing_behind(old):
    check_destination(old.with_name("NEW.HTML"))
    assert list(old.parent.iterdir()) == [old]


@posix_only
def test_a_full_disk_keeps_the_old_files_and_the_plan_is_still_shown(tmp_path):
    import resource

    (tmp_path / "desk.shift").write_text(DESK_SPEC)
    (tmp_path / "today.txt").write_text("start,end,phone\n10:00,14:00,3")
    targets = [tmp_path / "plan.json", tmp_path / "plan.xlsx"]
    for target in targets:
        target.write_text("old")
    before = set(tmp_path.iterdir())
    result = cli(
        *("score", "desk.shift", "today.txt", "--out", "plan.json", "--out", "plan.xlsx"),
        cwd=tmp_path,
        env={"PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200)),
    )
    assert result.returncode == 1
    assert result.stderr.count("file too large") == 2
    assert "Traceback" not in result.stderr
    assert "10:00–14:00" in result.stdout
    assert [target.read_text() for target in targets] == ["old", "old"]
    assert set(tmp_path.iterdir()) == before


@windows_only
def test_a_workbook_that_is_open_elsewhere_is_refused_before_and_after_solving(old):
    with old.open("rb"):
        for attempt in (check_destination, lambda path: write_atomically(path, b"new")):
            with pytest.raises(OutputError, match="such as Excel: close it"):
                attempt(old)
    assert (old.read_text(), list(old.parent.iterdir())) == ("old", [old])
