import json

import pandas as pd
import pytest
from helpers import command

from recruitlib import biktashev2003, labat1991, nival1988, sweep

distributed = pytest.importorskip("distributed")
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("cluster")]


@pytest.fixture(scope="module")
def client():
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **loopback) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.mark.parametrize(
    ("model", "grid"),
    [(labat1991, {"seed": range(12)}), (biktashev2003, {"hatched_larvae": [-1, 1, 2], "hatching_day": range(60)})],
)
def test_a_cluster_gives_identical_results(client, model, grid):
    pd.testing.assert_frame_equal(sweep(model, client=client, **grid), sweep(model, **grid), check_exact=True)


def test_a_worker_runs_the_readers_equations(client):
    share = 0.5

    def halved(c, stage, weight, remembered):
        return share * nival1988.EQUATIONS["transfer"](c, stage, weight, remembered)

    with distributed.get_task_stream(client) as stream:
        rows = sweep(nival1988, client=client, food=[6], equations={"transfer": halved})  # only one worker compiles
    assert stream.data
    pd.testing.assert_frame_equal(rows, sweep(nival1988, food=[6], max_transfer=0.5))


def test_a_worker_that_dies_midway_loses_nothing(client, tmp_path):
    marker = str(tmp_path / "died")

    def fatal_once(day):
        import os

        if not os.path.exists(marker):
            os.mkdir(marker)
            os._exit(1)
        return 8

    survived = sweep(nival1988, client=client, food=[7] * 30 + [fatal_once] + [6] * 30)
    assert (tmp_path / "died").exists()
    expected = sweep(nival1988, food=[7] * 30 + [8] + [6] * 30)
    pd.testing.assert_frame_equal(survived.drop(columns="food"), expected.drop(columns="food"), check_exact=True)


def test_a_notebook_takes_the_schedulers_address(client, tmp_path):
    at_the_cluster = ["-p", "scheduler", client.scheduler.address]
    with distributed.get_task_stream(client) as stream:
        done = command("run", "vandenbosch1994", "--only", "fig01", *at_the_cluster, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert len(stream.data) > 10
    assert json.loads((tmp_path / "runs/vandenbosch1994/run.json").read_bytes())["changed"] == []
