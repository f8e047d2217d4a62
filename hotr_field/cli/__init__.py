"""The ``hotr`` command."""
