"""What the monitor assumes of a sound wheelset, and of the ways in which it can change.

None of these is measured on a real axle. book/reference/monitor.md gives the reason for each.
"""

ALARMS_PER_YEAR = 0.01
"""The default rate of false alarms, for one wheelset."""
FEWEST_ALARMS_PER_YEAR = 1e-9
"""The lowest rate that may be asked for."""
LEARNING_DAYS = 14
"""Until this many days have trips, a change must stand out of the floor, as in a single verdict."""

# A sound wheelset. Square coefficients are in hundredths, which is about their second harmonic in ppm.
BRIDGE = 100.0
"""The size of the square coefficient that all gauges share. A quarter bridge has −100."""
OWN_SQUARE = 10.0
"""The standard deviation of a gauge's own coefficient: twice that of the simulated track."""
AGEING_PER_DAY = 0.5**2 / 90
"""The variance that it gains in a day: a tenth of the simulated track's coefficient in three months."""
WANDER_PPM = 0.4
"""An error at each gauge that the trips of one period share, as from the wheels' present shape."""
WHEELS_SECOND = 0.05
"""The second harmonic that worn wheels put into the load at speed, as a share of the first."""

# A change. Each hypothesis is a mixture of normal distributions, as (weight, standard deviation).
DEPTHS_MM = ((0.4, 2.5), (0.3, 5.0), (0.2, 10.0), (0.1, 20.0))
"""A new crack's depth. Its cube is half-normal, with the cube of these as standard deviations."""
SQUARE_CHANGES = ((0.6, 10.0), (0.4, 100.0))
"""The change in the square coefficient of a gauge that fails in no other way."""
GAUGE_FAULTS_PER_YEAR = 0.05
"""How often one of a wheelset's gauges does that."""
FIRST_DAY_YEARS = 0.1
"""A crack that was there from the first day weighs as much as all that begin within this time."""
