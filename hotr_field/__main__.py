"""``python -m hotr_field`` is the ``hotr`` command."""

from hotr_field.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
