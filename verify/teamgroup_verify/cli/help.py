"""``--help``, with the options under titles."""

from collections import defaultdict
from dataclasses import fields
from typing import Any

from typer.core import TyperCommand

from teamgroup_verify.cli.inputs import Inputs

GENERATING = "Instances to generate"
_RULE = ("compatibility", "threshold", "max_diameter", "max_size", "apart", "negative_apart")
_GROUPS = {
    "What to do": (
        "algorithm",
        "oracle",
        "lp",
        "claim",
        "engine",
        "task",
        "keep",
        "runs",
        "relaxed",
        "feasibility_only",
        "standard_set",
        *("baseline", "against", "against_cmd", "against_revision", "build"),
        *("allow_broken_base", "tolerance", "profit_tolerance", "memory_tolerance"),
        "export",
    ),
    "Your solver": ("solver", "solver_cmd", "guarantee", "mu", "hash_seed", "repeat"),
    GENERATING: (
        *("instances", "max_people", "skills", "min_skills", "max_load", "max_capacity"),
        *("loads", "capacities", "thresholds", "decimals", "with_max_size", "with_apart"),
    ),
    "Who may work together": _RULE,
    "Reading tables and graphs": tuple(f.name for f in fields(Inputs) if f.name not in _RULE),
    "Limits and running": (
        "time_limit",
        "call_limit",
        "work_limit",
        "seeds",
        "seed",
        "jobs",
        "scheduler",
    ),
    "Output": (
        "output",
        "out",
        "force",
        "fresh",
        "resume",
        "plot",
        "junit",
        "markdown",
        "everything",
        "as_json",
        "help",
    ),
}
_TITLES = {name: title for title, names in _GROUPS.items() for name in names}


class Grouped(TyperCommand):
    """An option may name its own title, as its ``rich_help_panel``."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections = defaultdict(list)
        for one in self.get_params(ctx):
            if record := one.get_help_record(ctx):
                title = getattr(one, "rich_help_panel", None) or _TITLES.get(
                    str(one.name), "Options"
                )
                sections["Arguments" if one.param_type_name == "argument" else title].append(record)
        for title in ("Arguments", "Options", *_GROUPS):
            if title in sections:
                with formatter.section(title):
                    formatter.write_dl(sections[title])
