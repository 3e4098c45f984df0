"""``teamgroup falsify``."""

from pathlib import Path
from typing import Annotated

import typer

from teamgroup_verify.cli import options
from teamgroup_verify.cli.output import print_json, print_table, progress_bar, say


def falsify(
    claim: Annotated[str, typer.Argument(help="A claim's id, or your own as MODULE:NAME.")],
    time_limit: Annotated[
        float | None,
        options.seconds("[default: 60; 600 for a claim known to be false; none with --instances]"),
    ] = None,
    instances: Annotated[
        int | None, typer.Option(min=1, help="Try this many at most, which is repeatable.")
    ] = None,
    max_people: Annotated[int, typer.Option(min=1, max=16, help="The largest to try.")] = 9,
    min_skills: Annotated[int, typer.Option(min=1, max=16, help="The fewest skills to try.")] = 1,
    seed: options.Seed = 0,
    jobs: Annotated[int, typer.Option(min=1, help="Searches to run side by side.")] = 1,
    output: options.OutputFile = None,
    out: Annotated[Path | None, options.text("DIR", "Write the instance in this folder.")] = None,
    as_json: options.Json = False,
) -> None:
    """Search from scratch for the instance that is worst for a claim, and shrink it."""
    from teamgroup_ref.io.files import write_instance
    from teamgroup_ref.io.json_files.instance import instance_to_data, instance_to_json
    from teamgroup_verify.claims.ledger import find_claim
    from teamgroup_verify.falsifier.search import falsify as search
    from teamgroup_verify.runs.digests import instance_digest

    target = find_claim(claim)
    if time_limit is None and instances is None:
        time_limit = 600 if target.expected == "refuted" else 60
    with progress_bar("searching") as progress:
        found = search(
            target,
            time_limit=time_limit,
            instances=instances,
            max_people=max_people,
            min_skills=min_skills,
            seed=seed,
            jobs=jobs,
            progress=progress,
        )
    note = target.note if found.verdict in ("refuted", "untestable") else ""
    if as_json:
        instance = found.instance and instance_to_data(found.instance)
        print_json({"claim": target.id, **vars(found), "instance": instance, "note": note})
    else:
        say(f"{target.id}: {target.statement}")
        say(f"{found.verdict}, after {found.tried:,} instance(s). {note}".strip())
        if found.instance is not None:
            rows = [(delta, f"{margin:.4f}") for delta, margin in found.closest_by_delta.items()]
            say()
            print_table(["Δ", "lowest ratio / bound"], rows, ["Δ", "lowest ratio / bound"])
            say()
            say(f"ratio {found.ratio:.4f}, bound {found.bound:.4f}, Δ = {found.delta}, on:")
            print(instance_to_json(found.instance), end="")
    if output is not None and found.instance is not None:
        write_instance(found.instance, output)
    if out is not None and found.instance is not None:
        write_instance(
            found.instance, out / f"falsified-{instance_digest(found.instance)[:8]}.json"
        )
    raise typer.Exit(int(found.verdict == "refuted" and target.expected == "holds"))
