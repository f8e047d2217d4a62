"""Before a test: what a layout of gauges would reveal, and where to put them."""
