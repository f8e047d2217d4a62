"""The blind spot in a ring's own plane: the table of book/limits.md.

    python -m benchmarks.ring_planes

Each run is a minute of ``wheelset24`` on the simulated track, with the crack midway between the first two
gauges of one of its six rings.
"""

import hotr_core as hotr
import hotr_field
from benchmarks.tables import heading

CASES = ((16, 0), (24, 0), (16, 25))
"""The crack's depth, and its distance from the ring towards the axle's middle, in mm."""
CLOSE_MM = 30


def main() -> None:
    model = hotr.load_model("wheelset24")
    middle = sum(model.wheel_seats_mm) / 2
    print(heading("Depth (mm)", "From the ring (mm)", "Trips", "Alarms", f"Placed within {CLOSE_MM} mm"))
    for depth_mm, apart in CASES:
        alarms = close = runs = 0
        for first, second in zip(model.gauges[::4], model.gauges[1::4], strict=True):
            x_mm = first.x_mm + (apart if first.x_mm < middle else -apart)
            crack = hotr.Crack(
                x_mm=x_mm, depth_mm=depth_mm, angle_deg=(first.angle_deg + second.angle_deg) / 2
            )
            response = hotr.simulate(model, model.frequency_at(100), crack)
            for _ in range(2):
                found = hotr_field.identify(model, response.record(track=hotr_field.Track(), seed=runs))
                runs, alarms = runs + 1, alarms + found.cracked
                close += found.located and abs(found.crack.x_mm - x_mm) < CLOSE_MM
        print(f"| {depth_mm} | {apart} | {runs} | {alarms} | {close} |", flush=True)


if __name__ == "__main__":
    main()
