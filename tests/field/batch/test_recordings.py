"""A batch of recordings gives the same verdicts wherever it runs."""

import json

import pytest

from hotr_core import Crack, load_model, simulate
from hotr_field import write_recording
from hotr_field.cli.main import main


def test_processes_and_a_cluster_give_the_local_verdicts(cluster, tmp_path, capsys):
    beam, places = load_model("beam"), (300, 500, 900)
    files = [str(tmp_path / f"{name}.csv") for name in (*places, "missing")]
    for x, file in zip(places, files, strict=False):
        write_recording(simulate(beam, 128, Crack(x_mm=x, depth_mm=30)).record(noise_percent=0.1), file)

    def verdicts(*options):
        assert main(["identify", "beam", *files, "--json", *options]) == 2
        *found, failed = map(json.loads, capsys.readouterr().out.splitlines())
        assert "missing.csv" in failed["error"]
        return [value for one in found for value in (one["crack"]["x_mm"], *one["interval"]["depth_mm"])]

    local = verdicts()
    assert local[::3] == list(places)
    assert verdicts("--workers", "2") == pytest.approx(local, rel=1e-9)
    assert verdicts("--scheduler", cluster.address) == pytest.approx(local, rel=1e-9)
