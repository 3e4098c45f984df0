"""What the commands print: results on standard output, all else on standard error."""

import logging
import shlex
import sys
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any, NoReturn

import typer

from teamgroup_ref.io.account import count_ties
from teamgroup_ref.io.json_files.text import dumps
from teamgroup_ref.model import Instance
from teamgroup_verify.text import printable

_PIPE_WIDTH = 160
_FAILED, _UNCONFIRMED, _INTERRUPTED = 1, 3, 130


def money(amount: Decimal | None) -> str:
    """An amount with thousands separators, digit for digit."""
    return "-" if amount is None else format(amount, ",f")


def say(line: str = "") -> None:
    """Print a line of the result."""
    print(printable(line))


def warn(line: str) -> None:
    """Print a warning."""
    print(f"warning: {printable(line)}", file=sys.stderr)


class Notes(logging.Handler):
    """Prints what the library logs, to whatever standard error is by then."""

    def emit(self, record: logging.LogRecord) -> None:
        print(printable(record.getMessage()), file=sys.stderr, flush=True)


def print_json(data: Any) -> None:
    """Print the result as JSON."""
    print(dumps(data))


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[object]], numeric: Collection[str] = ()
) -> None:
    """With the ``numeric`` columns flush right. A list is a cell's lines; nothing is markup."""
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
    """A bar on standard error. The function that it yields takes the work done and its total."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn(), TimeElapsedColumn())
    console = Console(stderr=True)
    live = console.is_terminal  # a log gets only the last state
    with Progress(*columns, console=console, auto_refresh=live, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def standing(profit: Decimal | None, bound: Decimal | None) -> str:
    if profit is None or bound is None:
        return f"profit {money(profit)}"
    gap = (bound - profit) / bound if bound else 0
    return f"profit {money(profit)}, upper bound {money(bound)}, gap {gap:.2%}"


@contextmanager
def gap_display(label: str = "") -> Iterator[Callable[[Decimal, Decimal], None]]:
    """Profit, bound and gap on standard error: live on a terminal, a line now and then in a log."""
    from rich.console import Console
    from rich.live import Live

    console, start = Console(stderr=True), time.monotonic()
    next_line = 1.0

    def log(profit: Decimal, bound: Decimal) -> None:
        nonlocal next_line
        if (elapsed := time.monotonic() - start) >= next_line:
            next_line = elapsed + 1 + elapsed / 10
            print(
                f"{elapsed:5.0f} s  {label}{standing(profit, bound)}", file=sys.stderr, flush=True
            )

    if not console.is_terminal:
        yield log
        return
    # It is redrawn only when it changes, so that it does not fight the bar of a first compile.
    with Live("solving", console=console, auto_refresh=False, transient=True) as line:
        line.refresh()
        yield lambda profit, bound: line.update(label + standing(profit, bound), refresh=True)


def say_written(path: Path, instance: Instance) -> None:
    sizes = f"{len(instance.people):,} people, {len(instance.tasks):,} tasks"
    say(f"{path}: {sizes}, {count_ties(instance):,} edges")


def command_line() -> str:
    return shlex.join(["teamgroup", *sys.argv[1:]])


def exit_with(ok: bool, interrupted: bool = False, *, unconfirmed: bool = False) -> NoReturn:
    """End the command. The status is 0 only if all was checked, and nothing was wrong."""
    if interrupted:
        raise typer.Exit(_INTERRUPTED)
    raise typer.Exit(_UNCONFIRMED * unconfirmed if ok else _FAILED)
