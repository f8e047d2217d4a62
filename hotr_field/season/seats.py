"""Places on an axle as a workshop measures them: from the nearest wheel seat."""

import numpy as np

from hotr_core.model.parts import Model


def seat_edges(model: Model) -> list[tuple[float, float]]:
    """Where each wheel seat begins and ends, in mm: the stretch of even diameter that the wheel sits on.

    If the profile shows no such step, a seat is taken to be the wheel's middle alone.
    """
    x, radius = model.outline_mm
    edges = []
    for middle in model.wheel_seats_mm:
        after = int(np.clip(np.searchsorted(x, middle), 1, len(x) - 1))
        start, end = float(x[after - 1]), float(x[after])
        own = sum(start <= other <= end for other in model.wheel_seats_mm) == 1
        edges.append((start, end) if own and radius[after - 1] == radius[after] else (middle, middle))
    return edges


def from_nearest_seat(model: Model, x_mm: float, low_mm: float, high_mm: float) -> str:
    """A position and its interval in words. The left end of the axle is where the model's x is least."""
    if not (seats := seat_edges(model)):
        return f"at x = {x_mm:.0f} mm of the model (between {low_mm:.0f} and {high_mm:.0f} mm)"
    right = abs(x_mm - np.mean(seats[1])) < abs(x_mm - np.mean(seats[0]))
    side, edge, inwards = ("right", seats[1][0], -1) if right else ("left", seats[0][1], 1)
    start = "middle" if seats[int(right)][0] == seats[int(right)][1] else "inner edge"
    best, *ends = (inwards * (x - edge) for x in (x_mm, low_mm, high_mm))
    way, sign = ("the middle of the axle", 1) if best >= 0 else ("the journal", -1)
    low, high = sorted(sign * end for end in ends)
    span = (
        f"from {low:.0f} to {high:.0f} mm"
        if low >= 0
        else f"up to {high:.0f} mm, and {-low:.0f} mm the other way"
    )
    return f"{abs(best):.0f} mm from the {start} of the {side} wheel seat, towards {way} (search {span})"
