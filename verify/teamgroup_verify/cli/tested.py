"""How ``verify`` and ``falsify`` take a solver or an oracle, and what it supports."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from teamgroup_ref.errors import InputError
from teamgroup_verify.cli import options

if TYPE_CHECKING:
    from teamgroup_generators.variants import Variants
    from teamgroup_verify.harness.solver import Solver

Function = Annotated[str | None, options.text("MODULE:FUNCTION", "Test this Python solver.")]
Command = Annotated[
    str | None, options.text("COMMAND", "Test this command: instance in, solution out; no shell.")
]
Guarantee = Annotated[
    str, options.text("PROMISE", "The solver's: feasible, approx-tg, exact, or a share of OPT.")
]
Oracle = Annotated[str | None, options.text("MODULE:FUNCTION", "Test this oracle.")]
Mu = Annotated[
    str | None,
    options.text("NUMBER", "The μ to hold your oracle to; or the solver's, for approx-tg."),
]
Loads = Annotated[bool, typer.Option(help="Generate loads other than 1.")]
Capacities = Annotated[bool, typer.Option(help="Generate capacities.")]
Thresholds = Annotated[bool, typer.Option(help="Generate edge weights and thresholds.")]
Decimals = Annotated[bool, typer.Option(help="Generate numbers that doubles cannot sum exactly.")]
WithMaxSize = Annotated[
    bool | None,
    typer.Option(
        "--with-max-size/--no-max-size",
        help="Generate limits on team size. [default: off for code of your own]",
    ),
]
WithApart = Annotated[
    bool | None,
    typer.Option("--with-apart/--no-apart", help="Generate pairs kept apart. [default: the same]"),
]


def solver_of(
    function: str | None, command: str | None, guarantee: str, mu: str | None, oracle: str | None
) -> "Solver | None":
    from teamgroup_verify.harness.solver import Solver

    if function is not None or command is not None:
        return Solver(function, command, guarantee, "1" if mu is None else mu)
    if guarantee != "feasible" or (mu not in (None, "1") and oracle is None):
        raise InputError(
            "--guarantee and --mu need --solver or --solver-cmd; --mu also suits --oracle"
        )
    return None


def variants_of(kinds: str | None, **switches: Any) -> "Variants":
    from teamgroup_generators.variants import Variants

    if kinds is not None:
        switches["kinds"] = tuple(kinds.replace(" ", "").split(","))
    return Variants(**switches)
