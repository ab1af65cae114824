import pytest


def local_cluster(workers, **options):
    distributed = pytest.importorskip("distributed", reason="needs the extra umepi-db[cluster]")
    return distributed.LocalCluster(
        n_workers=workers, host="127.0.0.1", dashboard_address="127.0.0.1:0", silence_logs=50, **options
    )


@pytest.fixture(scope="package")
def shared_client():
    distributed = pytest.importorskip("distributed")
    with local_cluster(2, threads_per_worker=2) as cluster, distributed.Client(cluster, set_as_default=False) as client:
        yield client


def jobs(client):
    names = client.run_on_scheduler(lambda dask_scheduler: list(dask_scheduler.worker_plugins))
    return [name for name in names if name.startswith("umepi-db/")]
