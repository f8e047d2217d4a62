"""What was released still works: names at their old addresses, arguments, attributes and flags."""

import inspect
import re
import subprocess
import sys
from operator import attrgetter
from pathlib import Path

import pytest

import hotr_core
import hotr_field
from hotr_core.cli.main import main

DATA = Path(__file__).parent / "data"
IMPORTS = [line for file in sorted(DATA.glob("imports-*.txt")) for line in file.read_text().splitlines()]

# What version 1.0 promised. Later versions may add to the end of a call, and after its *.
PROMISED = {
    "Crack": "* x_mm depth_mm angle_deg",
    "Gauge": "* name x_mm angle_deg depth_mm",
    "Recording": "names samples rate_hz units * ticks warnings",
    "draw_model": "model *",
    "draw_verdict": "model result *",
    "identify": "model recording * frequency_hz baseline false_alarm estimator depth_mm seed progress",
    "load_model": "source *",
    "measure": "model recording * frequency_hz channels tacho pulses_per_turn rate_hz unit",
    "natural_frequencies": "model count *",
    "place_gauges": "model frequency_hz count * x_mm",
    "read_recording": "path * rate_hz unit",
    "sensitivity": "model frequency_hz * noise_percent samples false_alarm",
    "simulate": "model frequency_hz crack * method reduction harmonics",
    "solve_contact": "mass damping stiffness load pairs * penalty frequency_hz harmonics samples",
    "write_recording": "recording path * overwrite",
    "write_report": "path model entries * inputs overwrite",
    "Response.record": "self * seconds rate_hz noise_percent seed speed_drift",
}
PROMISED_ATTRIBUTES = {
    "Identification": "as_dict crack cracked detectable_depth_mm direction false_alarm frequency_hz interval "
    "measured misfit names noise p_value predicted probability probability_map rivals sensitivity verdict "
    "warnings",
    "Recording": "counts names rate_hz samples ticks time units warnings",
    "Response": "as_dict crack frequency_hz names record strain transmissibility",
    "Sensitivity": "angle_deg blind_spots depth_found depth_map probability probability_map x_mm",
}
PROMISED_FLAGS = {
    "modes": "count json",
    "draw": "output force",
    "simulate": "cracks frequency speed crack method reduction harmonics json record seconds rate noise seed "
    "force",
    "channels": "rate unit json",
    "identify": "cracks frequency speed baseline false-alarm report force json rate unit map tacho pulses "
    "estimator depth seed workers scheduler",
    "sweep": "output workers scheduler",
}


@pytest.mark.parametrize("line", IMPORTS)
def test_a_released_name_is_at_its_old_address(line):
    exec(line, names := {})
    assert names.keys() >= set(line.partition(" import ")[2].split(", "))


def test_an_old_name_is_the_new_object():
    assert hotr_core.identify is hotr_field.identify and hotr_core.Track is hotr_field.Track


def test_the_core_still_runs_the_command():
    done = subprocess.run([sys.executable, "-m", "hotr_core", "--version"], capture_output=True, text=True)
    assert done.stdout.strip() == f"hotr {hotr_core.__version__}"


@pytest.mark.parametrize(("name", "arguments"), PROMISED.items())
def test_a_promised_call_still_works(name, arguments):
    positional, keywords = (part.split() for part in arguments.split("*"))
    signature = inspect.signature(attrgetter(name)(hotr_core))
    assert list(signature.parameters)[: len(positional)] == positional
    signature.bind(*positional, **dict.fromkeys(keywords))


@pytest.mark.parametrize(("name", "attributes"), PROMISED_ATTRIBUTES.items())
def test_a_promised_attribute_is_still_there(name, attributes):
    kind = getattr(hotr_core, name)
    assert {*dir(kind), *kind.__dataclass_fields__} >= set(attributes.split())


@pytest.mark.parametrize(("job", "flags"), PROMISED_FLAGS.items())
def test_a_promised_flag_is_still_there(job, flags, capsys):
    with pytest.raises(SystemExit):
        main([job, "--help"])
    assert set(re.findall(r"--([a-z-]+)", capsys.readouterr().out)) >= set(flags.split())
