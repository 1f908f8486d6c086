import multiprocessing
import os
from dataclasses import replace
from pathlib import Path

import pytest
from support.jobs import Echo

from hybrid._errors import HybridError
from hybrid._manifest import Utterance
from hybrid.batch._batch import Batch


@pytest.fixture
def job(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("visits").touch()
    Path("grammar").write_text("s --> [a].")
    return Echo(Path("visits"))


def recordings(*contents):
    for content in contents:
        Path(content).write_text(content)
    return [Utterance(content, Path(content)) for content in contents]


def texts(outcomes):
    return [outcome["text"] or outcome["reason"] for outcome in outcomes]


def test_processes_keep_the_order_and_outlive_deaths(job, caplog):
    names = ["slow", "a", "dies-once", "bad", "deadly", "b"]
    outcomes = list(Batch(jobs=2).run(job, recordings(*names)))
    died = "deadly: every worker that took this recording died"
    assert texts(outcomes) == ["slow", "a", "dies-once", "bad file", died, "b"]
    assert len({outcome.get("pid") for outcome in outcomes} - {None, os.getpid()}) > 1
    assert caplog.messages == ["prepared"]
    assert multiprocessing.active_children() == []


def test_a_job_that_cannot_start_is_one_error(job):
    with pytest.raises(HybridError, match="slip"):
        list(Batch(jobs=2).run(replace(job, refuse=True), recordings("a", "b")))
    assert multiprocessing.active_children() == []


def test_resume_does_only_what_is_missing_failed_or_changed(job):
    batch, utterances = Batch(resume="run.jsonl"), recordings("a", "bad", "b", "c", "d")
    interrupted = batch.run(job, utterances)
    assert texts(next(interrupted) for _ in range(4)) == ["a", "bad file", "b", "c"]
    interrupted.close()
    Path("run.jsonl").write_bytes(Path("run.jsonl").read_bytes()[:-9])
    Path("b").write_text("changed")
    for expected_visits in (["bad", "changed", "c", "d"], ["bad"]):
        job.visits.write_text("")
        assert texts(batch.run(job, utterances)) == ["a", "bad file", "changed", "c", "d"]
        assert job.visits.read_text().split() == expected_visits


def test_resume_refuses_another_run_s_file_and_leaves_a_foreign_one(job):
    utterances = recordings("a")
    list(Batch(resume="run.jsonl").run(job, utterances))
    Path("grammar").write_text("s --> [b].")
    with pytest.raises(HybridError, match="other options"):
        list(Batch(resume="run.jsonl").run(job, utterances))
    with pytest.raises(HybridError, match="not a resume file"):
        list(Batch(resume="a").run(job, utterances))
    assert Path("a").read_text() == "a"


def test_a_cluster_keeps_the_order_and_outlives_a_death(job, tmp_path, monkeypatch, caplog):
    distributed = pytest.importorskip("distributed")
    monkeypatch.chdir(tmp_path.parent)
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path),
    ) as cluster:
        monkeypatch.chdir(tmp_path)
        batch = Batch(scheduler=cluster.scheduler_address)
        outcomes = list(batch.run(job, recordings("slow", "a", "dies-once", "bad", "b")))
        with pytest.raises(HybridError, match="slip"):
            list(batch.run(replace(job, refuse=True), recordings("a")))
    assert texts(outcomes) == ["slow", "a", "dies-once", "bad file", "b"]
    assert os.getpid() not in {outcome.get("pid") for outcome in outcomes}
    assert caplog.messages.count("prepared") == 1
