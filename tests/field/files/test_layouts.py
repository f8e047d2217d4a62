"""Headers and time columns as acquisition software writes them give the plain file's samples and clock."""

import numpy as np
import pytest

from hotr_core.base.errors import InputError
from hotr_field.files import text
from hotr_field.files.read import read_recording
from tests.field.files.exports import DATA, LAYOUTS, NAMES, THIRDS, TIMED, VALUES, catman, check, lvm, rows


@pytest.fixture
def saved(tmp_path):
    def saved(content):
        path = tmp_path / "run.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return saved


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gives_the_same_gauges(saved, layout):
    check(saved(LAYOUTS[layout]))


@pytest.mark.parametrize("layout", ["Kyowa", "Graphtec", "Tektronix"])
def test_a_channel_answers_to_its_number_too(saved, layout):
    check(saved(LAYOUTS[layout]), VALUES[:, ::-1], channels={"g1": "CH3", "g2": "CH2", "g3": "CH1"})


@pytest.mark.parametrize("size", range(5000, 5400, 40))
def test_a_header_may_lie_across_blocks(saved, monkeypatch, size):
    monkeypatch.setattr(text, "_BLOCK_BYTES", size)
    check(saved(lvm(THIRDS)))


@pytest.mark.parametrize("x0", [True, False])
def test_a_pause_between_segments_is_a_gap(saved, x0):
    kept = np.r_[0:200, 263:600]
    check(saved(lvm([slice(0, 200), slice(263, 600)], x0=x0)), VALUES[kept], kept)


def test_time_that_begins_anew_continues_from_the_stated_start(saved):
    lines, n = [], 0
    for line in lvm(THIRDS, "T,{a},{b},{c}").split("\n"):
        lines.append(line.replace("T\t", f"{n % 200 / 8000}\t") if line.startswith("T\t") else line)
        n += line.startswith("T\t")
    check(saved("\n".join(lines)))


def test_stated_starts_of_columns_are_honoured(saved):
    late = np.column_stack([VALUES[:-4, :2], VALUES[4:, 2]])
    body = "".join(f",{a},{b},{c}\n" for a, b, c in late)
    path = saved(f"Name,{NAMES}X0,0,0,0.0005\nDelta_X,0.000125,0.000125,0.000125\n{body}")
    check(path, VALUES[4:-4], warns=["start times: g3"])


def test_a_lost_row_shows_in_stamps_as_fine_as_the_step(saved):
    kept = np.delete(np.arange(600), 300)
    body = "".join(f"{n / 1000:.3f},{DATA.split()[n]}\n" for n in kept)
    check(saved(f"Sample rate: 1 kHz\ntime [s],{NAMES}{body}"), VALUES[kept], kept, rate=1000)


def test_rows_lost_among_coarse_stamps_are_reported(saved):
    lines = catman("{t:.3f},{a},{b},{c}").split("\n")
    assert "coarse" in read_recording(saved("\n".join(lines[:300] + lines[302:]))).warnings[0]


def test_numbers_that_name_the_columns_are_no_sample(saved):
    recording = read_recording(saved("0,1,2\n" + DATA), rate_hz=8000)
    assert recording.names == ("0", "1", "2")
    np.testing.assert_array_equal(recording.samples, VALUES)


def test_the_user_settles_a_header_that_contradicts_the_time(saved):
    path = saved(f"Sample rate: 4000 Hz\ntime [s],{NAMES}{TIMED}")
    with pytest.raises(InputError, match="gives 8000 Hz, but it states 4000 Hz"):
        read_recording(path)
    assert [read_recording(path, rate_hz=rate).rate_hz for rate in (4000, 8000)] == [4000, 8000]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lvm(THIRDS[:1]) + lvm(THIRDS[1:]).replace("0.000125", "0.00025"), "at 4000 and at 8000 Hz"),
        (lvm(THIRDS[:1]) + lvm(THIRDS[1:]).replace("uE", "V"), "later header has g. V"),
        (lvm(THIRDS[:1]) + lvm(THIRDS[1:]).replace("g2\tg3", "g3\tg2"), "later header has g3"),
        (f"t [us],{NAMES}" + rows("{when:%f},{a},{b},{c}"), "^(?!.*[Ss]ort).*backwards at row 321"),
    ],
    ids=["rate", "unit", "order", "fraction alone"],
)
def test_segments_that_are_not_one_record_are_refused(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_recording(saved(content))


def test_settings_may_stand_left_of_the_first_rows(saved):
    beside = ['"Record Length",600,"Points",', '"Sample Interval",1.25e-4,s,', *[",,,"] * 598]
    recording = read_recording(saved("\n".join(map("".join, zip(beside, TIMED.split(), strict=True)))))
    assert recording.rate_hz == 8000
    np.testing.assert_array_equal(recording.samples, VALUES)


def test_no_guess_is_made_between_two_stated_rates(saved):
    with pytest.raises(InputError, match="--rate HZ"):
        read_recording(saved(f"Oil sample rate: 100 Hz\nStrain sample rate: 8000 Hz\n{NAMES}{DATA}"))


def test_a_gauge_that_recorded_nothing_is_still_a_channel(saved):
    assert read_recording(saved(f"time [s],{NAMES}" + rows("{t},{a},{b},"))).counts == (600, 600, 0)
