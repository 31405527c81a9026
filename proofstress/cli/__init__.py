"""The command line. Each command imports what it needs, so that all of them start quickly."""

import argparse
import atexit
import gc
import io
import os
import signal
import sys
import threading
from collections.abc import Sequence

from proofstress import __version__, terminal
from proofstress.cli import audit, lookup, run, stored, sweep, tools
from proofstress.cli.options import EXIT_CODES, INTERRUPTED
from proofstress.errors import InputError, SolveError
from proofstress.machine import keep_freed_memory, let_blas_threads_sleep


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a code page may lack µ or ±
    if arguments is None and threading.current_thread() is threading.main_thread():
        signal.signal(
            signal.SIGTERM, lambda number, _: sys.exit(128 + number)
        )  # so that scratch is cleared
    if arguments is None:
        # A virtual machine is slow to hand out huge pages, and the solver gains nothing by them.
        os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")
        keep_freed_memory()
        let_blas_threads_sleep()
        atexit.register(gc.freeze)  # or Python spends half a second on garbage as it ends
    options = _parser().parse_args(arguments)
    try:
        return int(options.command(options) or 0)
    except InputError as error:
        print(terminal.refusal(error), file=sys.stderr)
        return 2
    except SolveError as error:
        print(error, file=sys.stderr)
        return 3
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as head, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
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
    parser = argparse.ArgumentParser(
        "proofstress",
        description="A second opinion on a hand calculation. Try: proofstress run wheel-seat",
        epilog=EXIT_CODES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"proofstress {__version__}")
    parser.set_defaults(command=lambda options: parser.print_help())
    commands = parser.add_subparsers(metavar="COMMAND")
    for group in (run, audit, sweep, stored, lookup, tools):
        group.add_commands(commands)
    return parser
