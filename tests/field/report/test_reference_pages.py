"""The reference pages name all that the command and the model reader take or give."""

import dataclasses
import json
import re

import pytest

from hotr_core import Crack, load_model
from hotr_core.model.axle import Axle, Disc, Wheels
from hotr_core.model.beam import Beam
from hotr_core.model.parts import Gauge, Material
from hotr_field.cli.main import JOBS, main, parser
from hotr_field.verdict.explanations import Explanation
from tests.cases import EXAMPLES, ROOT

COMMAND = (ROOT / "book/reference/command.md").read_text("utf-8")
MODELS = (ROOT / "book/reference/models.md").read_text("utf-8")

KEYS_OF_1_0 = {
    "modes": "frequencies_hz",
    "simulate": "frequency_hz crack x_mm depth_mm strain",
    "channels": "sample_rate_hz channels name unit samples",
    "identify": "recording verdict summary frequency_hz direction cracked p_value false_alarm crack interval "
    "probability rivals misfit detectable_depth_mm median worst blind_spots gauges warnings error",
}


def section(job):
    return COMMAND.split(f"\n## hotr {job}\n")[1].split("\n## ")[0]


def keys(value):
    if isinstance(value, list):
        return {key for item in value for key in keys(item)}
    if isinstance(value, dict):  # the keys under these three are the gauges' names
        named = ("strain", "readings", "units")
        return set(value) | keys([item for key, item in value.items() if key not in named])
    return set()


def test_the_monitors_page_has_its_actions_and_their_own_flags():
    """The flags that say how to read a file are those of identify, to which the page points."""
    page = (ROOT / "book/reference/monitor.md").read_text("utf-8")
    jobs = parser()._subparsers._group_actions[0].choices
    actions = jobs["monitor"]._subparsers._group_actions[0].choices
    flags = {flag for one in actions.values() for flag in one._option_string_actions}
    own = flags - set(jobs["identify"]._option_string_actions)
    assert own <= set(re.findall(r"`(--[a-z-]+)", page)) <= flags
    assert [name for name in actions if f"| `{name} STORE" not in page] == []


@pytest.mark.parametrize("job", [job for job in JOBS if job != "monitor"])
def test_the_page_has_the_flags_of_each_job_and_no_others(job):
    actions = parser()._subparsers._group_actions[0].choices[job]._actions
    flags = {flag for action in actions for flag in action.option_strings} - {"-h", "--help", "--tap"}
    assert set(re.findall(r"`(--[a-z-]+)", section(job))) == flags
    assert [
        name for action in actions for name in action.choices or () if f"`{name}`" not in section(job)
    ] == []


@pytest.mark.parametrize(
    "arguments",
    [
        ["modes", "beam"],
        ["simulate", "beam", "--frequency", "100", "--crack", "x_mm=500,depth_mm=30"],
        ["channels", str(EXAMPLES / "beam-recording.csv")],
        ["identify", "beam", str(EXAMPLES / "beam-recording.csv"), "missing.csv"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_the_page_names_every_json_key_and_none_is_lost(arguments, capsys):
    main([*arguments, "--json"])
    printed = keys([json.loads(line) for line in capsys.readouterr().out.splitlines()])
    assert printed >= set(KEYS_OF_1_0[arguments[0]].split())
    assert [key for key in printed if f"`{key}`" not in section(arguments[0])] == []


def test_the_page_names_the_keys_of_a_rival(case):
    found = case[1]["crack"]
    rival = Explanation(found.crack, found.interval, 0.5).as_dict()
    assert [key for key in keys(rival) if f"`{key}`" not in section("identify")] == []


def test_the_page_names_every_key_of_a_model_file():
    parts = Axle, Beam, Wheels, Disc, Gauge, Material, Crack
    fields = {field.name for part in parts for field in dataclasses.fields(part)}
    heads = re.findall(r"^(?:\| |### )(`[^|\n]+)", MODELS.split("## The built-in models")[0], re.MULTILINE)
    documented = set(re.findall(r"`\[*(\w+)\]*`", " ".join(heads)))
    assert documented == fields | {"kind", "format"}


def test_the_example_on_the_page_loads(tmp_path):
    (tmp_path / "m.toml").write_text(MODELS.split("```toml\n")[1].split("```")[0])
    assert load_model(tmp_path / "m.toml").names == ("a1", "a2")
