"""The command `sweep`."""

import re
from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any

from proofstress import terminal
from proofstress.cli.options import Options, add_solving, command, overrides
from proofstress.errors import InputError

_PRINTED = 30  # variants


def add_commands(commands: Any) -> None:
    parser = command(commands, "sweep", _sweep, "run many variants of a case")
    add = parser.add_argument
    add("case", metavar="CASE", help="a TOML file, or the name of a bundled example")
    add(
        "--vary",
        metavar="KEY=VALUES",
        action="append",
        default=[],
        help='"KEY=480 kg,520 kg" or "KEY=480 kg..560 kg:5"; several are combined',
    )
    add("--table", metavar="FILE", help="variants as rows, under a header of keys")
    add(
        "--samples",
        metavar="N",
        type=int,
        help="sample the fit's band and friction, for the chance of slip",
    )
    add("--seed", metavar="N", type=int, default=0, help="of the samples (default: 0)")
    add("--friction", metavar="LOW..HIGH", help="of the samples (default: 25 %% each way)")
    add("--out", metavar="DIR", help="folder for the files (default: CASE-sweep)")
    add_solving(parser)
    add(
        "--plot",
        metavar="QUANTITY",
        action="append",
        default=[],
        help="(default: up to six that change)",
    )
    add("--workers", metavar="N", type=int, help="processes (default: one for each core)")
    add(
        "--threads", metavar="N", type=int, help="for each worker (default: its share of the cores)"
    )
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def _sweep(options: Options) -> int:
    from proofstress.report.folder import aside, require_free, write_whole
    from proofstress.results.wording import number
    from proofstress.runner import load
    from proofstress.workflows.sweep import running, sampling, tables, variants

    if not (options.vary or options.table or options.samples is not None):
        raise InputError(
            'sweep: needs --vary, --table or --samples. Example: --vary "sled.mass=480 kg,520 kg"'
        )
    if options.samples is not None and (options.vary or options.table):
        raise InputError("--samples: does not go with --vary or --table. Use --set for other keys.")
    if not all(each is None or 1 <= each <= 1024 for each in (options.workers, options.threads)):
        raise InputError("--workers, --threads: type a number from 1 to 1024.")
    typed, folder = load(options.case, overrides(options))
    samples = (
        None
        if options.samples is None
        else sampling.sampled(typed, folder, options.samples, options.seed, options.friction)
    )
    groups = [
        *([variants.tabled(Path(options.table))] if options.table else []),
        *map(variants.varied, options.vary),
    ]
    listed = samples.variants if samples else variants.combined(groups)
    changes = [each.overrides for each in listed]
    jobs = list(running.jobs_for(typed, folder, changes, options.hand_only, options.time_limit))
    out = Path(options.out or f"{Path(options.case).stem}-sweep")
    require_free([out / "sweep.csv", out / "sweep.xlsx", *out.glob("plots/*.png")])
    with terminal.progress() as progress, aside(out):
        solve = partial(running.locally, workers=options.workers, threads=options.threads)
        if options.scheduler:
            solve = partial(
                running.on_a_cluster,
                address=options.scheduler,
                threads=options.threads,
                progress=progress,
            )
        records = running.resumed(out, jobs, solve, progress)
    counts = Counter(each.status for each in records)
    if counts.keys() == {"bad input"}:
        raise InputError(records[0].message)

    results = [each.result for each in records]
    notes = [sampling.chance(results), samples.assumption] if samples else []
    notes += tables.cautions(results)
    sweep = tables.Sweep(
        listed, records, results, [f"Sweep of {typed.get('title') or options.case}", *notes]
    )
    tables.write_tables(sweep, out)
    from proofstress.figures.backends import draw_one

    charts = tables.charts(sweep, options.plot)
    for chart in charts:
        write_whole(out / "plots" / f"{chart.name}.png", draw_one(chart, "png", None))
    columns = ["variant", *sweep.keys, "verdict"]
    rows = [row for row in sweep.rows() if len(records) <= _PRINTED or row["message"]][:_PRINTED]
    plotted = [
        key
        for key in (rows[0] if rows else ())
        if re.sub(r"\W", "_", re.split(r"\.(?:hand|fem)(?: |$)", key)[0])
        in [e.name for e in charts[:3]]
    ]
    columns += [*plotted[:3], *["message"] * any(row["message"] for row in rows)]
    terminal.print_table(columns, ([number(row.get(key)) for key in columns] for row in rows))
    verdicts = Counter(row["verdict"] for row in sweep.rows())
    print(
        "",
        *notes,
        f"{len(records):,} variants: "
        f"{', '.join(f'{count:,} {verdict}' for verdict, count in verdicts.items())}.",
        sep="\n",
    )
    print(
        f"Table: {out.resolve() / 'sweep.csv'}, and sweep.xlsx\nPlots: "
        f"{', '.join(f'plots/{each.name}.png' for each in charts)}"
    )
    return 3 if counts.keys() - {"pass", "fail"} else int("fail" in counts)
