import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.field.batch.jobs import wait_until


@pytest.fixture
def cluster(tmp_path):
    """A real Dask scheduler and two workers on loopback, each in a process of its own."""
    distributed = pytest.importorskip("distributed")
    file = tmp_path / "scheduler.json"
    common = ["--scheduler-file", str(file), "--host", "127.0.0.1", "--no-dashboard"]
    common += ["--dashboard-address", "127.0.0.1:0"]
    worker = ["worker", "--nthreads", "1", "--no-nanny", "--local-directory", str(tmp_path / "dask")]
    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[1])}
    processes = [
        subprocess.Popen([sys.executable, "-m", "dask", *role, *common], env=environment)
        for role in (["scheduler", "--port", "0"], worker, worker)
    ]
    try:
        wait_until(file.exists)
        with distributed.Client(scheduler_file=str(file), set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address
        workers = {process.pid: process for process in processes[1:]}
        yield SimpleNamespace(address=address, scheduler=processes[0], workers=workers)
    finally:
        for process in processes:
            process.kill()
            process.wait()
