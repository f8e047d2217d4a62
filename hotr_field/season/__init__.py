"""A fleet through a season: each wheelset's trips in a store, and an alarm against its own past."""
