"""``teamgroup falsify``: search for a worst case, then show it and save it."""

# ruff: noqa: B008
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from teamgroup_ref.errors import InputError
from teamgroup_verify.cli import options
from teamgroup_verify.cli.options import GENERATING, OUTPUT, RUNNING
from teamgroup_verify.cli.output import exit_with, print_json, print_table, progress_bar, say
from teamgroup_verify.cli.overwriting import Output, check_outputs
from teamgroup_verify.cli.streams import prints_to_standard_error
from teamgroup_verify.cli.tested import Tested

if TYPE_CHECKING:
    from teamgroup_verify.search.results import Falsification

_FOLDER_FOR_A_SOLVER = Path("teamgroup-out")
_MOST_ROWS = 12


def falsify(
    *,
    claim: str | None = typer.Argument(
        None, metavar="CLAIM", help="The id of a built-in claim, or your own as MODULE:NAME."
    ),
    tested: Tested,
    compatibility: str | None = GENERATING.value(
        "KINDS", "The kinds that your code supports, as in none,connected. [default: all]"
    ),
    max_people: int = GENERATING.count("The most people in an instance.", 64),
    min_skills: int = GENERATING.value("N", "The fewest skills in an instance.", 1, min=1, max=16),
    time_limit: float | None = RUNNING.seconds(
        "The time for the whole search. "
        "[default: 60; 600 for a claim known to be false; no limit with --instances]"
    ),
    call_limit: float = RUNNING.seconds("The time for each call of your code.", 10),
    instances: int | None = RUNNING.count(
        "Stop after about this many instances. Unlike a time limit, this gives a repeatable result."
    ),
    seed: int = options.SEED,
    jobs: int = RUNNING.count("How many searches to run side by side.", 1),
    output: Path | None = options.output_file("Write the worst instance to this file."),
    plot: Path | None = OUTPUT.value("FILE", "Draw the ratios and teams, as .png, .svg or .pdf."),
    out: Path | None = OUTPUT.value(
        "DIR", "Write the instance and a drawing here. [default for your code: teamgroup-out]"
    ),
    as_json: bool = options.JSON,
) -> None:
    """Search for the instance that is worst for a claim, a solver or an oracle, and shrink it.

    With a solver and no --guarantee, it shows how small a share of the optimum the solver can
    earn. With an oracle, it looks for the lowest μ.
    """
    from teamgroup_ref.io.json_files.instance import instance_to_json
    from teamgroup_verify.claims.ledger import (
        as_expectation,
        find_claim,
        oracle_statement,
        promised,
    )
    from teamgroup_verify.json_data import to_data
    from teamgroup_verify.workflows.falsify import falsify as search

    arguments = tested.arguments(compatibility)
    own, oracle, mu = arguments["solver"], tested.oracle, tested.mu
    if [claim, own, oracle].count(None) != 2:
        raise InputError("give either a CLAIM, or --solver or --solver-cmd, or --oracle")
    check_outputs([Output(output, "an instance"), Output(plot, "a drawing")])
    with prints_to_standard_error():
        target = promised(tested.guarantee, mu or 1) if claim is None else find_claim(claim)
    target = as_expectation(target) if tested.in_expectation else target
    if oracle is not None:
        target = replace(target, id="mu", statement=oracle_statement(mu))
    name = oracle or (own and own.name)
    if time_limit is None and instances is None:
        time_limit = 600 if target.expected == "refuted" else 60
    with prints_to_standard_error(), progress_bar("searching") as progress:
        found = search(
            None if name else target,
            time_limit=time_limit,
            instances=instances,
            max_people=max_people,
            min_skills=min_skills,
            call_limit=call_limit,
            seed=seed,
            jobs=jobs,
            progress=progress,
            **arguments,
        )

    note = target.note if found.verdict in ("refuted", "untestable") else ""
    if as_json:
        print_json({"claim": target.id, **to_data(found), "note": note})
    else:
        say(f"{target.id}: {target.statement}")
        _show(found, note)
        if found.instance is not None and not name:  # a solver's always goes to a file
            print(instance_to_json(found.instance), end="")
    if name and not (out or output):
        out = _FOLDER_FOR_A_SOLVER
    for path in _write(found, name or target.id, output, plot, out):
        if not as_json:
            say(f"wrote {path}")
    if not (found.tried or found.verdict == "refuted" or found.interrupted):
        raise InputError(f"nothing was tested: {_why_nothing(found)}")
    exit_with(
        found.verdict != "refuted" or target.expected != "holds",
        found.interrupted and found.verdict != "refuted",
        unconfirmed=found.verdict == "undecided",
    )


def _why_nothing(found: "Falsification") -> str:
    if found.verdict == "untestable":
        return "the claim gives no bound to test"
    if found.skipped:
        return f"all {found.skipped:,} call(s) were declined, or took longer than --call-limit"
    return "no instance that the search made met the premises, within its limits"


def _show(found: "Falsification", note: str) -> None:
    reach = f" of up to {found.largest} people" if found.largest else ""
    say(f"{found.verdict}, after {found.tried:,} instance(s){reach}. {note}".strip())
    if found.skipped:
        say(f"{found.skipped:,} more were refused or ran out of time, and are not counted.")
    for header, rows in (
        (["people", "lowest μ" if found.worst_by_skills else "lowest ratio"], found.worst_by_size),
        (["skills", "lowest μ"], found.worst_by_skills),
        (["Δ", "lowest ratio / bound"], found.closest_by_delta),
    ):
        if rows:
            keys = list(rows)
            spread = {keys[at * (len(keys) - 1) // (_MOST_ROWS - 1)] for at in range(_MOST_ROWS)}
            spread.add(min(keys, key=rows.__getitem__))
            say()
            print_table(header, [(key, f"{rows[key]:.4f}") for key in sorted(spread)], header)
    if found.instance is not None:
        bound = f", bound {found.bound:.4f}" if found.bound else ""
        figures = f"ratio {found.ratio:.4f}{bound}, Δ = {found.delta}"
        if found.worst_by_skills:
            figures = f"μ = {found.ratio:.4f}{bound}, with people's costs as the prices"
        elif found.mean:
            figures = f"mean ratio {found.mean}{bound}, Δ = {found.delta}"
        elif found.legal_run:
            figures += ", not for our run but for the legal one in its meta"
        say("", f"the worst instance: {found.failure or figures}")


def _write(
    found: "Falsification", name: str, output: Path | None, plot: Path | None, out: Path | None
) -> list[Path]:
    """Save the worst instance and its drawing where the options ask, and list the files."""
    from teamgroup_ref.io.files import write_instance
    from teamgroup_verify.runs.digests import instance_digest

    if found.instance is None:
        return []
    label = "falsified" if found.verdict == "refuted" else "worst"
    stem = out and out / f"{label}-{instance_digest(found.instance)[:8]}"
    files = list(filter(None, [output, stem and stem.with_suffix(".json")]))
    drawings = list(filter(None, [plot, stem and stem.with_suffix(".png")]))
    for path in files:
        write_instance(found.instance, path)
    for path in drawings:
        from teamgroup_verify.reports.worst_case_plot import plot_worst_case

        plot_worst_case(found, name, path)
    return files + drawings
