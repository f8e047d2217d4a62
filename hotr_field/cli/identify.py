"""``hotr identify``."""

import argparse
import json
import sys
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hotr_core.base.errors import InputError
from hotr_field.cli import options, reading
from hotr_field.cli.batches import add_workers, exit_status, failure_words, is_small

if TYPE_CHECKING:
    from hotr_core.model.parts import Model
    from hotr_field.verdict.examination import Examination
    from hotr_field.verdict.result import Identification

    Finding = Identification | BaseException


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the job's arguments."""
    options.add_model(parser, cracks=True)
    parser.add_argument(
        "recordings",
        nargs="+",
        metavar="RECORDING",
        help="CSV, UFF, TDMS, MDF, MATLAB or Excel files; or folders with a file for each channel",
    )
    options.add_speed(parser, required=False)
    parser.add_argument(
        "--baseline", metavar="RECORDING", help="the same part when it was sound, to subtract"
    )
    parser.add_argument("--load", choices=("steady", "varying"), help="(default: the recording decides)")
    parser.add_argument(
        "--pool", action="store_true", help="one verdict from all recordings, as trips of one axle"
    )
    parser.add_argument(
        "--floor",
        type=float,
        metavar="PPM",
        help="a sound part's second harmonic, in millionths of the first",
    )
    parser.add_argument("--false-alarm", type=float, default=0.01, metavar="RATE", help="(default: 0.01)")
    parser.add_argument("--report", metavar="OUT.html", help="write a self-contained page")
    options.add_force(parser)
    options.add_json(parser)
    reading.add_arguments(parser)
    parser.add_argument(
        "--estimator", choices=("likelihood", "paper"), default="likelihood", help="(default: likelihood)"
    )
    parser.add_argument("--depth", type=float, metavar="MM", help="tell the paper's estimator the depth")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="of the paper's genetic algorithm")
    add_workers(parser)


def run(args: argparse.Namespace) -> int:
    """Print each verdict, in the recordings' order, as soon as it exists."""
    model = options.model_of(args)
    if args.report is not None:
        options.check_output(args.report, args.force, args.model, args.baseline, *args.recordings)
    args.recordings = options.recordings_of(args, model)
    examination = _examination(args, model)
    if args.pool:
        return _run_pooled(args, examination)
    job = examination.identify
    finished: dict[int, Finding] = {}
    shown = 0
    try:
        for index, finding in _findings(args, job, partial(job, progress=options.progress)):
            finished[index] = finding
            while shown in finished:
                shown += 1
                _show(args, model, args.recordings[shown - 1], finished[shown - 1])
    finally:  # an interruption loses nothing that is finished
        for index in sorted(finished)[shown:]:
            _show(args, model, args.recordings[index], finished[index])
        failures = [finding for finding in finished.values() if isinstance(finding, BaseException)]
        if args.report is not None and len(finished) > len(failures):
            _report(args, model, [(args.recordings[index], finished[index]) for index in sorted(finished)])
    return exit_status(failures)


def _run_pooled(args: argparse.Namespace, examination: "Examination") -> int:
    """Print one verdict. A recording that cannot be used is named and left out, and the status is then 2."""
    if len({Path(path).resolve() for path in args.recordings}) < len(args.recordings):
        raise InputError("a recording is named twice, and --pool would take its noise for a signal")
    model, job = examination.model, examination.measure
    read = dict(options.progress(_findings(args, job, job), len(args.recordings), "trips"))
    named = {path: read[index] for index, path in enumerate(args.recordings)}
    failures = {path: found for path, found in named.items() if isinstance(found, BaseException)}
    for path, failure in failures.items():
        print(f"hotr: {failure_words(path, failure)}", file=sys.stderr)
    if not (used := [path for path in named if path not in failures]):
        return exit_status(list(failures.values()))
    result = examination.pool([named[path] for path in used], options.progress, used)
    name = f"{len(used)} recording{'s' * (len(used) > 1)}, pooled"
    result = replace(result, warnings=(*result.warnings, *(f"Left out {path}." for path in failures)))
    _show(args, model, name, result, recordings=used)
    if args.report is not None:
        _report(args, model, [(name, result)], recordings=", ".join(used))
    return exit_status(list(failures.values()))


def _examination(args: argparse.Namespace, model: "Model") -> "Examination":
    """The flags as settings. Those that would fail for every recording fail here, once."""
    from hotr_field.verdict.examination import Examination

    baseline = Path(args.baseline).absolute() if args.baseline and args.scheduler else args.baseline
    settings = args.false_alarm, args.load, args.floor, options.frequency_of(args, model)
    paper = args.estimator, args.depth, args.seed
    return Examination(model, baseline, *settings, *paper, args.pool, reading.keywords(args))


def _findings(
    args: argparse.Namespace, job: Callable[..., Any], here: Callable[..., Any]
) -> Iterator[tuple[int, "Finding"]]:
    """Each recording's index and verdict or failure, as they finish. ``here`` is the job in this process."""
    from hotr_field.batch.parallel import run_all
    from hotr_field.tables.recent import fixed_code

    paths = args.recordings
    if args.scheduler is not None:
        batches = [
            (0, run_all(job, [str(Path(path).absolute()) for path in paths], scheduler=args.scheduler))
        ]
    elif (args.workers is None and is_small(paths[1:])) or len(paths) == 1:
        batches = [(0, run_all(here, paths, workers=1))]
    else:  # the first recording fills the cache, so that the workers need not each compute the table
        batches = [(0, run_all(here, paths[:1])), (1, run_all(job, paths[1:], workers=args.workers))]
    for offset, outcomes in batches:
        with closing(outcomes), fixed_code():
            for outcome in outcomes:
                yield offset + outcome.index, outcome.error or outcome.value


def _show(args: argparse.Namespace, model: "Model", name: str, finding: "Finding", **keys: Any) -> None:
    from hotr_field.cli.verdicts import describe

    several = len(args.recordings) > 1
    if isinstance(finding, BaseException):
        print(f"hotr: {failure_words(name, finding)}", file=sys.stderr)
        if args.json and several:
            print(json.dumps({"recording": name, "error": failure_words(name, finding)}), flush=True)
        return
    if args.json:
        print(json.dumps({"recording": name} | keys | finding.as_dict()), flush=True)
    else:
        mesh_cracks = model.cracks == "mesh" and args.estimator != "paper"
        print((f"{name}: " if several else "") + describe(finding, mesh_cracks), flush=True)
    for warning in finding.warnings:
        print(f"warning: {name}: {warning}", file=sys.stderr)


def _report(
    args: argparse.Namespace, model: "Model", named: list[tuple[str, "Finding"]], **more: str
) -> None:
    from hotr_field.report.page import write_report

    entries = [
        (name, failure_words(name, found) if isinstance(found, BaseException) else found)
        for name, found in named
    ]
    keys = ("model", "baseline", "load", "estimator", "frequency", "speed", *reading.FLAGS, "depth")
    given = {key: value for key in keys if (value := getattr(args, key))}
    inputs = {
        key: ", ".join(value) if isinstance(value, list) else str(value) for key, value in given.items()
    }
    write_report(args.report, model, entries, inputs=inputs | more, overwrite=args.force)
    print(f"wrote {args.report}", file=sys.stderr)
