"""``teamgroup solve``."""

from teamgroup_verify.cli import options
from teamgroup_verify.cli.inputs import Inputs, InstancePath, with_inputs


@with_inputs
def solve(
    inputs: Inputs,
    path: InstancePath = None,
    algorithm: str = "approx-tg",
    as_json: options.Json = False,
) -> None:
    """Group people into teams."""
    from teamgroup_ref.io.solution_json import solution_to_json
    from teamgroup_ref.solving import solve as run

    print(solution_to_json(run(inputs.read(path), algorithm)))
