"""What the commands print: results on standard output, all else on standard error."""

import logging
import sys
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any, NoReturn

import typer

from teamgroup_ref.io.json_files.text import dumps
from teamgroup_ref.io.messages import count_edges
from teamgroup_ref.model import Instance
from teamgroup_verify.text import printable

_PIPE_WIDTH = 160
_FAILED, _UNCONFIRMED, _INTERRUPTED = 1, 3, 130


def money(amount: Decimal | None) -> str:
    """Format an amount with thousands separators, without rounding it."""
    return "-" if amount is None else format(amount, ",f")


def say(*lines: str) -> None:
    """Print lines of the result, or an empty line if there are none."""
    print(*map(printable, lines), sep="\n")


def warn(line: str) -> None:
    """Print a warning."""
    print(f"warning: {printable(line)}", file=sys.stderr)


class Notes(logging.Handler):
    """Prints the library's log messages to the current standard error."""

    def emit(self, record: logging.LogRecord) -> None:
        print(printable(record.getMessage()), file=sys.stderr, flush=True)


def print_json(data: Any) -> None:
    """Print the result as JSON."""
    print(dumps(data))


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[object]], numeric: Collection[str] = ()
) -> None:
    """Print a table, with the columns named in ``numeric`` aligned to the right.

    A cell that is a list takes a line for each item. No text is read as Rich's markup.
    """
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name in header:
        table.add_column(name, justify="right" if name in numeric else "left", overflow="fold")
    for row in rows:
        lines = (cell if isinstance(cell, list) else [cell] for cell in row)
        table.add_row(*(Text("\n".join(printable(str(one)) for one in own)) for own in lines))
    Console(width=None if sys.stdout.isatty() else _PIPE_WIDTH).print(table)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Show a progress bar on standard error. Yields a function of the work done and the total."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn(), TimeElapsedColumn())
    console = Console(stderr=True)
    live = console.is_terminal  # a log gets only the last state
    with Progress(*columns, console=console, auto_refresh=live, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def profit_and_gap(profit: Decimal | None, bound: Decimal | None) -> str:
    """Describe a profit and, if there is an upper bound, the gap to it."""
    if profit is None or bound is None:
        return f"profit {money(profit)}"
    gap = (bound - profit) / bound if bound else 0
    return f"profit {money(profit)}, upper bound {money(bound)}, gap {gap:.2%}"


@contextmanager
def gap_display(label: str = "") -> Iterator[Callable[[Decimal, Decimal], None]]:
    """Show a solver's progress on standard error. Yields a function of its profit and bound.

    A terminal gets one line that is updated, and a log gets a new line now and then.
    """
    from rich.console import Console
    from rich.live import Live

    console, start = Console(stderr=True), time.monotonic()
    next_line = 1.0

    def log(profit: Decimal, bound: Decimal) -> None:
        nonlocal next_line
        if (elapsed := time.monotonic() - start) >= next_line:
            next_line = elapsed + 1 + elapsed / 10
            line = f"{elapsed:5.0f} s  {label}{profit_and_gap(profit, bound)}"
            print(line, file=sys.stderr, flush=True)

    if not console.is_terminal:
        yield log
        return
    # It is redrawn only when it changes, so that it does not fight the bar of a first compile.
    with Live("solving", console=console, auto_refresh=False, transient=True) as line:
        line.refresh()
        yield lambda profit, bound: line.update(label + profit_and_gap(profit, bound), refresh=True)


def say_written(path: Path, instance: Instance) -> None:
    """Say which file an instance was written to, and how large the instance is."""
    sizes = f"{len(instance.people):,} people, {len(instance.tasks):,} tasks"
    say(f"{path}: {sizes}, {count_edges(instance):,} edges")


def exit_with(ok: bool, interrupted: bool = False, *, unconfirmed: bool = False) -> NoReturn:
    """End the command. The status is 0 only if everything was checked, and nothing was wrong."""
    if interrupted:
        raise typer.Exit(_INTERRUPTED)
    raise typer.Exit(_UNCONFIRMED * unconfirmed if ok else _FAILED)
