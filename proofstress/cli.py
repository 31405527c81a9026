"""The command line. Each command imports what it needs, so that all of them start quickly."""

import argparse
import io
import os
import re
import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path

from proofstress import __version__, terminal
from proofstress.cases import bundled
from proofstress.errors import InputError, SolveError, refuse

_EXIT_CODES = """exit status:
  0  all is well
  1  a check fails, or a claim does not agree
  2  bad input
  3  no trustworthy answer: a solve failed, or a quantity did not converge"""


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a code page may lack µ or ±
    options = _parser().parse_args(arguments)
    try:
        return int(options.command(options) or 0)
    except InputError as error:
        print(f"Bad input:\n{textwrap.indent(str(error), '  ')}", file=sys.stderr)
        return 2
    except SolveError as error:
        print(error, file=sys.stderr)
        return 3
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 130
    except Exception as error:  # Python's own exit status, 1, would read as "a check fails"
        if os.environ.get("PROOFSTRESS_TRACEBACK"):
            raise
        print(
            f"proofstress failed, which is a fault of ours: {error!r}\n"
            "Set PROOFSTRESS_TRACEBACK=1 to see where.",
            file=sys.stderr,
        )
        return 3


def _parser() -> argparse.ArgumentParser:
    plain = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(
        "proofstress",
        description="A second opinion on a hand calculation. Try: proofstress run wheel-seat",
        epilog=_EXIT_CODES,
        formatter_class=plain,
    )
    parser.add_argument("--version", action="version", version=f"proofstress {__version__}")
    parser.set_defaults(command=lambda options: parser.print_help())
    commands = parser.add_subparsers(metavar="COMMAND")

    run = commands.add_parser(
        "run", help="verify a case", epilog=_EXIT_CODES, formatter_class=plain, allow_abbrev=False
    )
    run.set_defaults(command=_run)
    run.add_argument("case", metavar="CASE", help="a TOML file, or the name of a bundled example")
    run.add_argument("--out", metavar="DIR", help="folder for the files (default: CASE-results)")
    run.add_argument(
        "--set",
        metavar="KEY=VALUE",
        action="append",
        default=[],
        help='override a key, as in --set "shaft.bore=0 mm"; KEY= removes it',
    )
    run.add_argument("--claims", metavar="FILE", help="your own figures, as quantity,value,unit")
    run.add_argument("--hand-only", action="store_true", help="leave FEM out")
    run.add_argument("--report", metavar="none|html", default="html", help="(default: html)")

    commands.add_parser("examples", help="list the bundled examples").set_defaults(
        command=_examples
    )

    new = commands.add_parser("new", help="write a commented case to edit")
    new.set_defaults(command=_new)
    new.add_argument("example", metavar="EXAMPLE", help="the example to start from")
    new.add_argument("file", metavar="FILE", nargs="?", help="(default: EXAMPLE.toml)")

    fit = commands.add_parser("fit", help="look up ISO 286 limits")
    fit.set_defaults(command=_fit)
    fit.add_argument("size", metavar="SIZE", help="nominal size; in mm unless it has a unit")
    fit.add_argument("fit", metavar="FIT", nargs="+", help="a fit such as H7/t6, or one class")

    inspect = commands.add_parser("inspect", help="list and picture a file's bodies and faces")
    inspect.set_defaults(command=_inspect)
    inspect.add_argument("file", metavar="FILE", help="a STEP, BREP or mesh file")
    inspect.add_argument(
        "--out", metavar="DIR", help="folder for the pictures (default: FILE-faces)"
    )
    inspect.add_argument(
        "--unit", choices=("um", "mm", "cm", "m", "in", "ft"), help="if the file declares none"
    )
    inspect.add_argument("--edges", action="store_true", help="list a solid's edges too")

    validate = commands.add_parser("validate", help="solve the public benchmarks")
    validate.set_defaults(command=_validate)
    validate.add_argument("names", metavar="NAME", nargs="*", help="only these, such as LE10")

    materials = commands.add_parser("materials", help="list the named materials")
    materials.set_defaults(command=_materials)
    return parser


def _run(options: argparse.Namespace) -> int:
    from proofstress.inputs.casefile import parse_override
    from proofstress.postprocess.output import REPORT, RESULTS
    from proofstress.runner import run

    out = Path(options.out or f"{Path(options.case).stem}-results")
    with terminal.progress() as progress:
        result = run(
            options.case,
            out=out,
            overrides=dict(map(parse_override, options.set)),
            claims=options.claims,
            hand_only=options.hand_only,
            report=options.report,
            progress=progress,
        )
    terminal.print_result(result)
    print(f"Results: {out.resolve() / RESULTS}")
    if REPORT in result.files:
        print(f"Report:  {out.resolve() / REPORT}")
    return result.exit_code


def _examples(options: argparse.Namespace) -> int:
    from proofstress.inputs.casefile import read_case

    cases = {name: read_case(path) for name, path in bundled.examples().items()}
    claims = bundled.examples(bundled.CLAIMS)
    terminal.print_table(
        ["Example", "Kind", "Title", "Claims"],
        ([name, c["kind"], c["title"], "yes" * (name in claims)] for name, c in cases.items()),
    )
    print("\nRun one:           proofstress run wheel-seat")
    print("Judge its claims:  proofstress run wheel-seat --claims wheel-seat")
    print("Copy one to edit:  proofstress new wheel-seat")
    return 0


def _new(options: argparse.Namespace) -> int:
    source = bundled.example(options.example)
    target = Path(options.file or source.name)
    try:
        with target.open("xb") as file:
            file.write(source.read_bytes())
        if (shape := source.with_suffix(".step")).exists() and not (
            target.parent / shape.name
        ).exists():
            (target.parent / shape.name).write_bytes(shape.read_bytes())
    except FileExistsError:
        advice = f"Give another name: proofstress new {options.example} my-case.toml"
        raise InputError(f"{target}: exists already, and is left as it is. {advice}") from None
    except OSError as error:
        raise InputError(f"{target}: cannot be written: {error.strerror}.") from None
    print(f'Wrote {target}. Edit it, then: proofstress run "{target}"')
    return 0


def _inspect(options: argparse.Namespace) -> int:
    from proofstress.cases.inspection import inspect

    path = Path(options.file)
    with terminal.progress() as progress:
        progress(f"Reading {path}")
        found = inspect(
            path, options.unit, Path(options.out or f"{path.stem}-faces"), options.edges
        )
    print(found.summary)
    for listing in found.listings:
        terminal.print_listing(listing)
    print('\nPick one by its name, on = "NAME", by its plane, or by a point on it.')
    print(
        *(f"Caution: {each}" for each in found.cautions),
        *(f"Picture: {each}" for each in found.files),
        sep="\n",
    )
    return 0


def _validate(options: argparse.Namespace) -> int:
    from proofstress.cases.validation import outcomes
    from proofstress.runner import run
    from proofstress.units import figure, pretty

    with terminal.progress() as progress:
        found = list(outcomes(options.names, lambda path: run(path).quantities, progress))
    terminal.print_table(
        ["Benchmark", "Quantity", ">Target", ">Result", "Unit", ">Error", ">Within", ""],
        (
            [
                each.benchmark,
                each.meaning,
                figure(each.target, 6),
                "none" if each.result is None else figure(each.result, 5),
                pretty(each.unit),
                "" if each.error is None else f"{100 * each.error:+.2f} %",
                f"{100 * each.within:g} %",
                "passed" if each.passed else "failed",
            ]
            for each in found
        ),
    )
    return (
        3
        if any(each.result is None for each in found)
        else int(not all(each.passed for each in found))
    )


def _fit(options: argparse.Namespace) -> int:
    from proofstress.handcalc import iso286
    from proofstress.inputs.numbers import split_quantity
    from proofstress.units import to_internal

    name = " ".join(options.fit).strip()
    try:
        number, unit = split_quantity(options.size)
        size = to_internal(float(number), unit or "mm", "mm")
    except ValueError as error:
        raise refuse(
            "SIZE", f'"{options.size}"', f"{error} Example: proofstress fit 240 H7/t6"
        ) from None
    try:
        fit = None if re.fullmatch(r"[A-Za-z]+\d+", name) else iso286.fit(size, name)
        classes = [fit.hole, fit.shaft] if fit else [iso286.limits(size, name)]
    except iso286.NotTabulated as error:
        raise refuse("FIT", f'"{options.size} {name}"', str(error)) from None

    def row(each: iso286.Limits) -> list[str]:
        ends = each.lower, each.upper
        deviations = [f"{end:+g}" if end else "0" for end in ends]
        sizes = [f"{size + end / 1e3:.{4 if end % 1 else 3}f}" for end in ends]
        return [f"{'Shaft' if each.name.islower() else 'Hole'} {each.name}", *deviations, *sizes]

    columns = ["", ">Lower, µm", ">Upper, µm", ">Least, mm", ">Largest, mm"]
    terminal.print_table(columns, map(row, classes), f"ISO 286, {size:g} mm")
    if fit:
        print(f"\n{fit.description}")
    return 0


def _materials(options: argparse.Namespace) -> int:
    from proofstress.handcalc.materials import LIBRARY

    for name, material in LIBRARY.items():
        figures = ", ".join(f"{key} {value}" for key, value in material.properties.items())
        print(f"{name}: {material.description}\n  {figures}\n  Source: {material.source}.\n")
    print("All figures are unconfirmed: check them against your standard or certificate.")
    return 0
