"""Builds the manual as a site, with ``make docs``. The reference pages are filled from the code."""

import re
from collections import defaultdict
from collections.abc import Iterator
from importlib import metadata
from typing import Any

import typer

from teamgroup_verify.cli import app

project = "teamgroup"
release = metadata.version(project)
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_show_copyright = False
myst_heading_anchors = 3
smartquotes = False  # it would turn the two hyphens of an option into a dash
autodoc_member_order = "bysource"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented_params"
python_use_unqualified_type_names = True
python_maximum_signature_line_length = 88
toc_object_entries_show_parents = "hide"
napoleon_use_ivar = True

PACKAGES = ("teamgroup_ref", "teamgroup_generators", "teamgroup_verify")


def api_reference() -> Iterator[str]:
    for package in PACKAGES:
        yield f"\n## All of `{package}`\n\n```{{eval-rst}}"
        yield f".. automodule:: {package}\n   :members:\n   :imported-members:"
        yield "   :special-members: __call__"
        yield "   :exclude-members: source, target, weight\n```"  # Edge's, which its text covers


def command_reference() -> Iterator[str]:
    commands: dict[str, Any] = typer.main.get_command(app).commands  # type: ignore[attr-defined]
    panels = {name: panels_of(command) for name, command in commands.items()}
    tables = [table for own in panels.values() for table in own.items()]
    # The long panels that many commands have in common are listed once, at the end.
    shared = {title: rows for title, rows in tables if tables.count((title, rows)) > 4}
    for name, command in commands.items():
        yield f"\n## `teamgroup {name}`\n\n{command.help}"
        for title, rows in panels[name].items():
            if shared.get(title) == rows:
                yield f"\nIt also takes the options under [{title}](#{slug(title)})."
            else:
                yield from (f"\n| {title} | |\n|---|---|", *rows)
    for title, rows in shared.items():
        yield from (f"\n## {title}\n\n| option | |\n|---|---|", *rows)


def panels_of(command: Any) -> dict[str, list[str]]:
    """The rows of a command's tables, under the titles that its ``--help`` gives them."""
    panels = defaultdict(list)
    for one in command.params:
        is_option = one.param_type_name == "option"
        names = [", ".join([*one.opts, *one.secondary_opts])] * is_option
        usage = " ".join([*names, one.metavar or ""]).strip()
        has_default = one.default is not None and not isinstance(one.default, bool)
        text = f"{one.help} [default: {one.default}]" if has_default else one.help
        title = one.rich_help_panel if is_option else "Arguments"
        panels[title].append(f"| `{usage}` | {text} |")
    return panels


def slug(title: str) -> str:
    return re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")


def add_generated_text(_: Any, page: str, source: list[str]) -> None:
    if write := {"reference/api": api_reference, "reference/commands": command_reference}.get(page):
        source[0] += "\n".join(write())


def setup(sphinx: Any) -> None:
    sphinx.connect("source-read", add_generated_text)
