"""``python -m hotr_core`` is the ``hotr`` command."""

from hotr_core.moved import forwarded_to

if __name__ == "__main__":
    raise SystemExit(forwarded_to("hotr_field.cli.main")("main")())
