import signal
import socket
import sys

import psutil
import pytest

from hotr_core.base.errors import InputError
from hotr_field.batch.parallel import run_all
from tests.field.batch.jobs import pid_once_present, reciprocal, wait_until


def in_order(outcomes):
    return [type(o.error).__name__ if o.error else o.value for o in sorted(outcomes, key=lambda o: o.index)]


@pytest.mark.parametrize("workers", [1, 2])
def test_a_failure_does_not_stop_the_rest(workers):
    assert in_order(run_all(reciprocal, [1, 0, 4, 4], workers=workers)) == [
        1,
        "ZeroDivisionError",
        0.25,
        0.25,
    ]


def test_no_items_give_no_outcomes():
    assert list(run_all(reciprocal, [])) == []


def test_a_dead_process_costs_only_its_own_item():
    outcomes = run_all(reciprocal, ["die", "die", 2, 4, 5], workers=2)
    assert in_order(outcomes) == ["TerminatedWorkerError", "TerminatedWorkerError", 0.5, 0.25, 0.2]


def test_results_come_as_they_finish_and_closing_stops_the_rest(tmp_path):
    (tmp_path / "present").touch()
    outcomes = run_all(pid_once_present, [tmp_path / "absent", tmp_path / "present"], workers=2)
    assert next(outcomes).index == 1
    wait_until(lambda: list(tmp_path.glob("absent-*")))
    outcomes.close()
    assert not psutil.pid_exists(int(next(tmp_path.glob("absent-*")).name.split("-")[1]))


def test_a_cluster_gives_the_same_outcomes_and_outlives_a_worker(cluster, tmp_path):
    items = [1, 0, 4, 4]
    assert in_order(run_all(reciprocal, items, scheduler=cluster.address)) == in_order(
        run_all(reciprocal, items, workers=1)
    )

    (tmp_path / "present").touch()
    outcomes = run_all(
        pid_once_present, [tmp_path / "present", *[tmp_path / "late"] * 3], scheduler=cluster.address
    )
    first = next(outcomes)
    wait_until(lambda: len(list(tmp_path.glob("late-*"))) == 2)
    cluster.workers.pop(first.value).kill()
    (tmp_path / "late").touch()
    assert first.index == 0
    assert in_order(outcomes) == [*cluster.workers] * 3


def test_the_loss_of_the_last_worker_ends_the_run(cluster, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("hotr_field.batch.cluster.WORKER_SECONDS", 0.5)
    (tmp_path / "present").touch()
    outcomes = run_all(
        pid_once_present, [tmp_path / "present", tmp_path / "never"], scheduler=cluster.address
    )
    assert next(outcomes).index == 0
    for worker in cluster.workers.values():
        worker.kill()
    with pytest.raises(InputError, match="has no workers"):
        next(outcomes)
    assert "has no workers; waiting 0.5 s for one" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize("fate", ["SIGKILL", "SIGSTOP"])
def test_a_scheduler_that_dies_or_freezes_ends_the_run(cluster, tmp_path, monkeypatch, fate):
    (tmp_path / "present").touch()
    outcomes = run_all(
        pid_once_present, [tmp_path / "present", tmp_path / "never"], scheduler=cluster.address
    )
    assert next(outcomes).index == 0
    monkeypatch.setattr("hotr_field.batch.cluster.ANSWER_SECONDS", 0.5)
    cluster.scheduler.send_signal(getattr(signal, fate))
    with pytest.raises(InputError, match="no longer answers"):
        next(outcomes)


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr("hotr_field.batch.cluster.CONNECT_SECONDS", 0.5)
    with socket.socket() as deaf:  # ours, and not listening
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match=f"no Dask scheduler answers at '{address}'"):
            list(run_all(reciprocal, [1], scheduler=address))


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "hotr_field.batch.cluster", raising=False)
    with pytest.raises(InputError, match=r"\[dask\]"):
        list(run_all(reciprocal, [1], scheduler="unused"))


def test_no_workers_is_refused():
    with pytest.raises(InputError, match="1 or more"):
        run_all(reciprocal, [1], workers=0)
