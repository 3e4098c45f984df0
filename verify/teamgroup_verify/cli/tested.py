"""The options of ``verify`` and ``falsify`` that name a user's code, and say what it supports."""

from dataclasses import dataclass
from typing import Any

from teamgroup_ref.errors import InputError
from teamgroup_verify.cli.options import GENERATING, Panel

YOUR_CODE = Panel("Your solver or oracle")


@dataclass(frozen=True)
class Tested:
    """The solver or oracle to test, and the features that generated instances may have."""

    solver: str | None = YOUR_CODE.value("MODULE:FUNCTION", "Test this Python solver.")
    solver_cmd: str | None = YOUR_CODE.value(
        "COMMAND", "Test this program, which reads an instance and prints a solution (no shell)."
    )
    guarantee: str = YOUR_CODE.value(
        "PROMISE",
        "The solver's promise: feasible, approx-tg, exact, or a share of the optimum, as in 0.5.",
        "feasible",
    )
    in_expectation: bool = YOUR_CODE.flag(
        "--in-expectation",
        "The guarantee, or the claim, is about the mean profit over seeds and not about every run.",
    )
    oracle: str | None = YOUR_CODE.value("MODULE:FUNCTION", "Test this cheapest-team oracle.")
    mu: str | None = YOUR_CODE.value(
        "NUMBER",
        "The μ that your oracle promises: its teams cost at most 1/μ times the cheapest. "
        "With --guarantee approx-tg, the μ in the solver's bound, which is 1 by default.",
    )
    loads: bool = GENERATING.flag("--loads/--no-loads", "Include loads other than 1.", True)
    capacities: bool = GENERATING.flag(
        "--capacities/--no-capacities", "Include limits on how often a task is done.", True
    )
    thresholds: bool = GENERATING.flag(
        "--thresholds/--no-thresholds", "Include edge weights and thresholds.", True
    )
    decimals: bool = GENERATING.flag(
        "--decimals/--no-decimals", "In verify, include numbers that floats sum inexactly.", True
    )
    with_max_size: bool | None = GENERATING.flag(
        "--with-max-size/--no-max-size",
        "Include limits on team size. [default: not for your own code]",
        None,
    )
    with_apart: bool | None = GENERATING.flag(
        "--with-apart/--no-apart",
        "Include pairs kept apart. [default: not for your own code]",
        None,
    )

    def arguments(self, kinds: str | None) -> dict[str, Any]:
        """Return these options as keyword arguments of the functions ``verify`` and ``falsify``.

        ``kinds`` lists the kinds of compatibility to generate, with commas; ``None`` means all.
        """
        from teamgroup_generators.variants import Variants
        from teamgroup_verify.harness.solver import Solver

        solver, mu = None, "1" if self.mu is None else self.mu
        if self.solver is not None or self.solver_cmd is not None:
            solver = Solver(self.solver, self.solver_cmd, self.guarantee, mu, self.in_expectation)
        elif self.guarantee != "feasible" or (mu != "1" and self.oracle is None):
            raise InputError(
                "--guarantee and --mu need --solver or --solver-cmd; --mu also works with --oracle"
            )
        chosen: Any = {} if kinds is None else {"kinds": tuple(kinds.replace(" ", "").split(","))}
        variants = Variants(
            loads=self.loads,
            capacities=self.capacities,
            thresholds=self.thresholds,
            decimals=self.decimals,
            max_size=self.with_max_size,
            apart=self.with_apart,
            **chosen,
        )
        oracle_mu = self.mu if self.oracle else None
        code = {"solver": solver, "oracle": self.oracle, "in_expectation": self.in_expectation}
        return {**code, "mu": oracle_mu, "variants": variants}
