"""No code goes to a process that runs another Python."""

import pytest

import umepi_db

distributed = pytest.importorskip("distributed", reason="needs the extra umepi-db[cluster]")


@pytest.mark.parametrize("place", ["worker", "scheduler"])
def test_another_python_is_refused_before_code_is_sent(example, monkeypatch, place):
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        distributed.LocalCluster(n_workers=1, processes=False, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        node = cluster.scheduler if place == "scheduler" else cluster.workers[0]
        report = node.versions()
        report["host"]["python"] = "3.4.10.final.0"
        monkeypatch.setitem(node.handlers, "versions", lambda packages=None: report)
        for sender in ("run", "run_on_scheduler", "submit", "register_plugin"):
            monkeypatch.setattr(client, sender, lambda *_, **__: pytest.fail("code was sent"))
        with pytest.raises(umepi_db.ResourceError, match=rf"The Dask {place} .*runs Python 3\.4, and this machine"):
            example.mine(top_k=1, mtd=1, client=client)
