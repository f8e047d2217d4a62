"""A simulated wheelset in service: the loads of the track and the errors of real gauges."""
