"""Writing the command line that repeats a failure."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import replace

from teamgroup_generators.variants import Variants
from teamgroup_verify.campaign.report import Failure
from teamgroup_verify.claims.claim import Claim
from teamgroup_verify.claims.ledger import CLAIMS
from teamgroup_verify.harness.solver import Solver
from teamgroup_verify.masking import masked_arguments

_DEFAULTS = {"seed": 0, "lp": "column-generation", "guarantee": "feasible"}
_SWITCHES = ("loads", "capacities", "thresholds", "decimals")


def replay_options(
    claims: Sequence[Claim | str],
    solver: Solver | None,
    oracle: object,
    variants: Variants,
    settings: Mapping[str, object],
) -> list[str] | None:
    """The options of ``teamgroup verify`` that repeat a run. ``settings`` has the rest, by option.

    Returns ``None`` if some code was passed as an object, so that a command line cannot name it.
    """
    named: list[tuple[str, object]] = [
        ("claim", one.id if one in CLAIMS.values() and isinstance(one, Claim) else one)
        for one in claims
    ]
    named.append(("oracle", oracle))
    if solver is not None:
        named += [("solver", solver.function), ("solver-cmd", shlex.join(solver.arguments) or None)]
        mu = None if str(solver.mu) == "1" else solver.mu
        settings = {**settings, "guarantee": solver.guarantee, "mu": mu}
    if not all(value is None or isinstance(value, str) for _, value in named):
        return None
    options = [f"--no-{name}" for name in _SWITCHES if not getattr(variants, name)]
    for name, value in (*named, *settings.items()):
        if value is not None and value is not False and value != _DEFAULTS.get(name):
            text = f"{value:g}" if isinstance(value, float) and value.is_integer() else value
            options.append(f"--{name}" if value is True else f"--{name}={text}")
    return options


def with_replay(failure: Failure, options: Sequence[str] | None) -> Failure:
    """Add to the failure the command that repeats it, if it was saved and its code has a name."""
    if options is None or failure.instance_file is None:
        return failure
    words = ["teamgroup", "verify", str(failure.instance_file), *options]
    words += [f"--hash-seed={failure.hash_seed}"] * (failure.hash_seed is not None)
    words += [f"--repeat={failure.repeat}"] * (failure.repeat > 1)
    return replace(failure, replay=shlex.join(masked_arguments(words)))
