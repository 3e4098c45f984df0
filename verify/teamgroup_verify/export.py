"""Write the paper's integer programs, P.1 and P.2, as files that other solvers can read."""

from pathlib import Path

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.atomic import StrPath, write_atomically
from teamgroup_ref.model import Instance
from teamgroup_verify.judge.baselines.pulp_model import program_text
from teamgroup_verify.judge.enumeration import try_listing_teams
from teamgroup_verify.judge.rules import Rules


def export_program(instance: Instance, path: StrPath, *, relaxed: bool = False) -> None:
    """Write the integer program of an instance, which has a variable for each minimal team.

    The program is the paper's P.1, or P.2 if tasks have capacities.

    Args:
        instance: The instance to write.
        path: The file to write. Its extension gives the format: ``.lp`` or ``.mps``.
        relaxed: Write the LP relaxation instead.

    Raises:
        InputError: The extension is unknown, there are too many minimal teams to list, or the file
            cannot be written.
    """
    suffix, rules = Path(path).suffix.lower(), Rules(instance)
    if suffix not in (".lp", ".mps"):
        raise InputError(f"{path}: write a program as .lp or .mps")
    if (teams := try_listing_teams(rules)) is None:
        raise InputError(f"{instance.name or 'the instance'}: has too many minimal teams to list")
    try:
        text = program_text(rules, teams, "lp" if suffix == ".lp" else "mps", relaxed)
    except OSError as error:  # PuLP writes only to a file, so it gets a temporary one
        raise InputError(f"{path}: cannot write: {error.strerror}") from None
    write_atomically(path, text)
