"""Fill in the templates of the HTML reports, which need no other file. All text is escaped."""

from collections.abc import Mapping
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from teamgroup_verify.masking import masked_command
from teamgroup_verify.runs.digests import code_digest, versions
from teamgroup_verify.text import printable


def origin_of(command: str) -> dict[str, str]:
    """Describe how the present run is made: its command, the versions and a digest of our code."""
    return {"command": command or "(called from Python)", **versions(), "code": code_digest()}


def page(template: str, *, seed: int, origin: Mapping[str, str], **content: Any) -> str:
    """Return the HTML of a template filled with ``content``, ending with how the run was made."""
    environment = Environment(
        loader=PackageLoader("teamgroup_verify.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["text"] = lambda value: printable(str(value))
    made_with = {"seed": seed, **origin, "command": masked_command(origin["command"])}
    return environment.get_template(template).render(made_with=made_with, **content)
