"""``hotr monitor``."""

import argparse
import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hotr_core.base.errors import InputError
from hotr_field.cli import batches, options, reading

if TYPE_CHECKING:
    from hotr_field.season.monitor import Monitor


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the job's actions and their arguments."""
    actions = parser.add_subparsers(required=True, metavar="ACTION")

    def action(name: str, purpose: str, run: Any, **wheelset: str) -> argparse.ArgumentParser:
        description = f"{purpose[0].upper()}{purpose[1:]}."
        one = actions.add_parser(name, help=purpose, description=description, allow_abbrev=False)
        one.register("action", None, options.StoreLast)
        one.add_argument("store", metavar="STORE", help="the fleet's SQLite file")
        one.add_argument("wheelset", metavar="WHEELSET", help="its name", **wheelset)  # type: ignore[arg-type]
        one.set_defaults(action=run)
        return one

    add = action("add", "summarise trips and store them; a missing store is made", _add)
    add.add_argument("recordings", nargs="+", metavar="RECORDING", help="files or folders, as for identify")
    add.add_argument("--model", help="a built-in name or a TOML file; needed for a wheelset's first trip")
    add.add_argument("--date", metavar="2026-03-01", help="of each trip (default: the recording's own)")
    add.add_argument(
        "--km", type=float, help="the distance that each trip stands for (default: that in the recording)"
    )
    add.add_argument(
        "--floor", type=float, metavar="PPM", help="a sound axle's constant second harmonic (at first: 8)"
    )
    batches.add_workers(add)
    options.add_json(add)
    reading.add_arguments(add)

    status = action("status", "how one wheelset stands, or all of them, the worst first", _status, nargs="?")
    status.add_argument(
        "--alarms-per-year",
        type=float,
        default=0.01,
        metavar="P",
        help="false alarms for one wheelset (default: 0.01)",
    )
    status.add_argument("--limit", type=float, metavar="MM", help="give the distance left to this depth")
    status.add_argument("--report", metavar="OUT.html", help="write a self-contained page")
    options.add_force(status)
    options.add_json(status)

    options.add_json(action("history", "list a wheelset's trips, clearings and restarts", _history))
    back = action("take-back", "delete trips, as if they had never been added", _take_back)
    back.add_argument("trips", nargs="+", metavar="TRIP", help="a number from the history, or a date")
    clear = action("clear", "end an alarm, and accept faulty gauges as they now read", _clear)
    restart = action("restart", "begin a new baseline, as after an inspection or new gauges", _restart)
    restart.add_argument("--date", metavar="2026-03-01", help="the last day that no longer counts")
    restart.add_argument("--model", help="in place of the present one, if the gauges have moved")
    for one in (clear, restart):
        one.add_argument("--note", default="", metavar="TEXT", help="the reason, for the history")


def run(args: argparse.Namespace) -> int:
    """Do the action."""
    return args.action(args) or 0


def _fleet(args: argparse.Namespace, create: bool = False) -> "Monitor":
    from hotr_field.season.monitor import Monitor

    return Monitor(args.store, create=create)


def _add(args: argparse.Namespace) -> int:
    """A recording that cannot be used is named and left out, and the exit status is then 2."""
    from hotr_field.season.intake import calendar_date, monitored_model, wheelset_name

    # What is wrong with the arguments themselves is found before a store is made.
    name, keywords = wheelset_name(args.wheelset), reading.keywords(args)
    model = None if args.model is None else monitored_model(options.model_of(args))
    date = None if args.date is None else calendar_date(args.date)
    if model is None and not Path(args.store).exists():
        raise InputError(f"there is no store at {args.store} yet, so the first trip needs --model")
    fleet = _fleet(args, create=True)
    recordings = options.recordings_of(args, model or fleet.model(name))
    receipts = fleet.add_all(
        name,
        recordings,
        model=model,
        date=date,
        km=args.km,
        floor_ppm=args.floor,
        workers=1 if args.workers is None and batches.is_small(recordings[1:]) else args.workers,
        scheduler=args.scheduler,
        progress=options.progress,
        **keywords,
    )
    for receipt in receipts:
        problem = receipt.error and batches.failure_words(receipt.source, receipt.error)
        if problem:
            print(f"hotr: {problem}", file=sys.stderr)
        if args.json and (len(receipts) > 1 or not problem):
            print(json.dumps(vars(receipt) | {"error": problem}, default=str))
        elif not problem:
            what = "added as" if receipt.new else "counted once: it is already"
            print(f"{receipt.source}: {what} trip {receipt.number}, of {receipt.date}")
        for warning in receipt.warnings:
            print(f"warning: {receipt.source}: {warning}", file=sys.stderr)
    failures = [receipt.error for receipt in receipts if receipt.error is not None]
    if len(failures) < len(receipts) and not args.json:
        print(fleet.status(name))
    return batches.exit_status(failures)


def _status(args: argparse.Namespace) -> None:
    if args.report is not None:
        options.check_output(args.report, args.force, args.store)
    fleet, settings = _fleet(args), {"alarms_per_year": args.alarms_per_year, "limit_mm": args.limit}
    statuses = (
        fleet.status(**settings) if args.wheelset is None else [fleet.status(args.wheelset, **settings)]
    )
    for status in statuses:
        print(json.dumps(status.as_dict()) if args.json else status)
    if not statuses:
        print(f"{args.store} holds no wheelsets.", file=sys.stderr)
    if args.report is not None:
        from hotr_field.report.fleet import write_fleet_report

        write_fleet_report(args.report, fleet, statuses, overwrite=args.force)
        print(f"wrote {args.report}", file=sys.stderr)


def _history(args: argparse.Namespace) -> None:
    entries = _fleet(args).history(args.wheelset)
    if not args.json:
        print(f"{'number':>7}  {'date':10}  {'kind':7}  {'km':>7}  {'evidence':>8}  note")
    for entry in entries:
        km, evidence = ("" if value is None else f"{value:,.1f}" for value in (entry.km, entry.evidence))
        line = f"{entry.number:7}  {entry.date}  {entry.kind:7}  {km:>7}  {evidence:>8}  {entry.note}"
        print(json.dumps(asdict(entry), default=str) if args.json else line)


def _take_back(args: argparse.Namespace) -> None:
    trips = [int(trip) if trip.isdecimal() else trip for trip in args.trips]
    for entry in _fleet(args).take_back(args.wheelset, *trips):
        print(f"took back trip {entry.number}, of {entry.date}")


def _clear(args: argparse.Namespace) -> None:
    (fleet := _fleet(args)).clear(args.wheelset, note=args.note)
    print(fleet.status(args.wheelset))


def _restart(args: argparse.Namespace) -> None:
    model = None if args.model is None else options.model_of(args)
    (fleet := _fleet(args)).restart(args.wheelset, date=args.date, model=model, note=args.note)
    print(fleet.status(args.wheelset))
