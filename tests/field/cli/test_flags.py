"""What the command line does alike for every job."""

import json

import pytest

from hotr_core import load_model
from hotr_field.cli.main import JOBS, main, parser


def test_a_second_crack_is_not_dropped_in_silence(capsys):
    first, second = "x_mm=300,depth_mm=20", "x_mm=500,depth_mm=30"
    assert main(["simulate", "beam", "--frequency=128", "--json", f"--crack={first}", "--crack", second]) == 0
    printed = capsys.readouterr()
    assert [crack["x_mm"] for crack in json.loads(printed.out)["cracks"]] == [300, 500]
    assert "more than once" not in printed.err


@pytest.mark.parametrize("name", JOBS)
def test_every_flag_that_takes_one_value_warns_when_repeated(name, capsys):
    job = parser()._subparsers._group_actions[0].choices[name]
    for part in (*job._actions, *job._mutually_exclusive_groups):
        part.required = False
    for action in job._actions:
        if action.option_strings and action.nargs is None:
            flag = [action.option_strings[0], str(next(iter(action.choices or "1")))]
            job.parse_args(flag)
            assert capsys.readouterr().err == ""
            collects = isinstance(getattr(job.parse_args(flag * 2), action.dest), list)
            assert (f"{flag[0]} is given more than once" in capsys.readouterr().err) != collects


def test_the_help_names_models_that_load():
    job = parser()._subparsers._group_actions[0].choices["modes"]
    *names, _ = next(action.help for action in job._actions if action.dest == "model").split(", ")
    assert {"beam", "axle", "wheelset"} <= set(names) and all(load_model(name).gauges for name in names)
