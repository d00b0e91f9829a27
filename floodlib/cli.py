"""The `floodlib` command."""

import argparse
import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from . import __version__
from ._text import as_flags
from .errors import FitError, InputError, RunError


def _reproduce(given: argparse.Namespace) -> Iterable[str]:
    from .course.reproduce import reproduce

    return reproduce(given.studies, given.out, given.scale, given.seed)


def _notebooks(given: argparse.Namespace) -> Iterable[str]:
    from .course.handout import hand_out

    return hand_out(given.folder, given.student, given.html)


def _fit(given: argparse.Namespace) -> Iterable[str]:
    from .report import report

    return [report(given)]


def _add_fit_arguments(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", help="a USGS, NRFA, GRDC or HYDAT file, a table, or an example's name (moose)")
    add(
        "--distribution",
        default="lp3",
        metavar="D",
        help="lp3 (default), gev, gumbel, ln3, wakeby, tcev, or gp for the peaks of a daily record",
    )
    add("--method", metavar="M", help="default: mmi1 for lp3, mle for tcev, else pwm")
    add("--return-periods", type=float, nargs="+", metavar="T", help="default: 2 to 500 years")
    add("--level", type=float, default=0.9, help="of the intervals (default: 0.9)")
    add("--seed", type=int, default=0, metavar="N", help="for the intervals (default: 0)")
    add("--plot", type=Path, metavar="FILE", help="draw the frequency curve (.png, .pdf, .svg)")
    add("--json", action="store_true", help="print everything as JSON")
    add = command.add_argument_group("reading the file, when an error asks for one").add_argument
    add("--site", metavar="ID")
    add("--column", help="the flows' column: its name, or its number from 1")
    add("--sheet")
    add("--dayfirst", action=argparse.BooleanOptionalAction, help="01/02 is 1 February")
    add("--decimal", choices=[".", ","], metavar="MARK", help="'.' or ','")
    add("--unit", help="a label, if the file gives none")
    add = command.add_argument_group("daily records").add_argument
    add("--start-month", type=int, metavar="1-12", help="of the water year (default: 10)")
    add("--max-missing", type=int, default=0, metavar="DAYS", help="allowed a year (default: 0)")
    add("--threshold", type=float, metavar="FLOW", help="for gp (default: two peaks a year)")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="floodlib", description="Five flood-frequency studies, and your own river."
    )
    parser.add_argument("--version", action="version", version=f"floodlib {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    command = commands.add_parser("reproduce", help="recompute the studies and judge their tables")
    command.set_defaults(run=_reproduce)
    add = command.add_argument
    add(
        "studies", nargs="*", metavar="STUDY", help="ev1, lp3, tcev, pds_ams, wakeby (default: all)"
    )
    add("--out", type=Path, default=Path("results"), metavar="DIR", help="default: results")
    add("--scale", type=float, metavar="X", help="multiplies the replicate counts (default: 1)")
    add("--seed", type=int, metavar="N", help="replaces the notebooks' seed")

    command = commands.add_parser("notebooks", help="copy the notebooks out, for a course")
    command.set_defaults(run=_notebooks)
    command.add_argument("folder", type=Path, metavar="DIR")
    command.add_argument("--student", action="store_true", help="without the solutions")
    command.add_argument("--html", action="store_true", help="as static pages")

    command = commands.add_parser("fit", help="design floods from a file of flows")
    command.set_defaults(run=_fit)
    _add_fit_arguments(command)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    given = _parser().parse_args(arguments)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # a river's name must not stop an old console
    try:
        for line in given.run(given):
            print(line, flush=True)
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, FitError, RunError, OSError) as error:
        print(f"floodlib: {as_flags(str(error))}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("floodlib: interrupted; nothing was left half written.", file=sys.stderr)
        return 130
    return 0
