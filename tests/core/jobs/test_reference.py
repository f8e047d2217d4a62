"""The paper's two models against another code, and against published frequencies."""

import numpy as np
import pytest

from hotr_core import Crack, load_model, natural_frequencies, simulate
from hotr_core.crack.cached import crack_table
from tests.cases import reference

CASES = reference("harmonics")


@pytest.mark.parametrize(
    "case", CASES, ids=lambda case: f"{case['model']}-{case['frequency_hz']}-{case['crack']}"
)
def test_every_harmonic_matches_the_other_code(case):
    crack = case["crack"] and Crack(**case["crack"])
    response = simulate(load_model(case["model"]), case["frequency_hz"], crack)
    np.testing.assert_allclose(
        response.strain[:7], case["strain"], rtol=1e-5, atol=1e-18
    )  # the file has 7 digits
    assert response.crack == crack


@pytest.mark.parametrize(("name", "frequency", "count"), [("beam", 128, 357), ("axle", 100, 5292)])
def test_the_table_holds_every_crack_and_matches_the_other_code(name, frequency, count):
    table = crack_table(load_model(name), frequency)
    assert np.prod(table.shape) == count
    assert np.isfinite(table.field).all()
    cracks = [table.crack(point) for point in np.ndindex(table.shape)]
    for case in CASES:
        if case["crack"] and (case["model"], case["frequency_hz"]) == (name, frequency):
            index = cracks.index(Crack(**case["crack"]))
            for p in (1, 2):
                np.testing.assert_allclose(
                    table.strain(p).reshape(count, -1)[index], case["strain"][p], rtol=5e-4
                )


def test_the_axle_has_the_papers_frequencies_to_which_it_was_fitted():
    published = [483.20, 483.20, 1490.55, 2162.89, 2162.89]  # section 4.2 of the paper
    np.testing.assert_allclose(natural_frequencies(load_model("axle"), 5), published, rtol=2.5e-3)


@pytest.mark.parametrize("frequency", [*range(100, 601, 50), 144, 158, 316, 467, 547, 565])
def test_the_linear_transmissibility_is_within_a_thousandth(frequency):
    beam, crack = load_model("beam"), Crack(x_mm=500, depth_mm=30)
    exact, linear = (
        simulate(beam, frequency, crack, method=m).transmissibility() for m in ("exact", "linear")
    )
    np.testing.assert_allclose(linear, exact, rtol=1e-3)
