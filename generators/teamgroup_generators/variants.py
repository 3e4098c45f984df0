"""``Variants``, which says what parts of the model an instance may use."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, get_args

from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance, Kind

# With ``decimals`` off, profits are whole numbers up to this, and loads have at most this many
# significant digits. CBC, for one, prints no more digits of a count.
_LARGEST_PLAIN_PROFIT = 10**6
_LOAD_DIGITS = 8
ALL_KINDS: tuple[Kind, ...] = get_args(Kind)
NETWORKS: tuple[Kind, ...] = ("connected", "diameter")
"""The kinds of compatibility under which the network matters."""
DOUBLE_DIGITS = 15
"""Two decimals with up to this many significant digits always convert to different doubles."""


@dataclass(frozen=True, kw_only=True)
class Variants:
    """The parts of the model that a solver supports, or that a claim assumes.

    By default every part is generated, except ``max_size`` and ``apart``.

    Args:
        kinds: The kinds of compatibility to allow, from ``none``, ``connected`` and ``diameter``.
        loads: Whether to allow loads other than 1.
        capacities: Whether to allow tasks with a capacity.
        thresholds: Whether to allow edge weights, and a threshold on them.
        decimals: Whether to allow profits other than whole numbers up to a million, and weights and
            loads with many digits.
        max_size: ``True`` generates limits on the size of a team, and ``False`` rejects them.
            ``None`` generates none, but accepts a given instance that has one.
        apart: The same, for pairs of people who are kept apart.

    Raises:
        InputError: If ``kinds`` is empty or contains an unknown kind.
    """

    kinds: tuple[Kind, ...] = ALL_KINDS
    loads: bool = True
    capacities: bool = True
    thresholds: bool = True
    decimals: bool = True
    max_size: bool | None = None
    apart: bool | None = None

    def __post_init__(self) -> None:
        if not self.kinds or not set(self.kinds) <= set(ALL_KINDS):
            raise InputError(
                f"kinds must be some of none, connected and diameter, not {self.kinds!r}"
            )

    def admits(self, instance: Instance) -> bool:
        """Return whether the instance uses only the parts that are allowed."""
        rule = instance.compatibility
        return (
            rule.kind in self.kinds
            and (self.max_size is not False or rule.max_size is None)
            and (self.apart is not False or not rule.apart)
            and (self.loads or all(person.load == 1 for person in instance.people))
            and (self.capacities or all(task.capacity is None for task in instance.tasks))
            and (self.thresholds or all(e.weight >= rule.threshold for e in instance.edges))
            and (self.decimals or all(_plain(t.profit) == t.profit for t in instance.tasks))
        )

    def restrict(self, instance: Instance) -> Instance:
        """Return the instance with the parts that are not allowed removed or simplified.

        If anything changes, ``meta`` is dropped, since an optimum stored there may no longer hold.
        """
        rule, edges = instance.compatibility, instance.edges
        if rule.kind not in self.kinds:
            kind = self.kinds[0]
            rule = replace(rule, kind=kind, max_diameter=2 if kind == "diameter" else None)
        if self.max_size is False:
            rule = replace(rule, max_size=None)
        if self.apart is False:
            rule = replace(rule, apart=())
        if not self.thresholds:
            edges = tuple(
                e._replace(weight=Decimal(1)) for e in edges if e.weight >= rule.threshold
            )
            rule = replace(rule, threshold=Decimal(0))
        people = (p if self.loads else replace(p, load=1) for p in instance.people)
        tasks = (
            replace(
                task,
                capacity=task.capacity if self.capacities else None,
                profit=task.profit if self.decimals else _plain(task.profit),
            )
            for task in instance.tasks
        )
        narrowed = Instance(people, tasks, edges, rule, instance.name, instance.meta)
        return narrowed if narrowed == instance else replace(narrowed, meta=None)


def with_quota_defaults(variants: Variants, quotas: bool) -> Variants:
    """Return the variants with ``max_size`` and ``apart`` set to ``quotas`` where they are
    ``None``.
    """
    left_open = (name for name in ("max_size", "apart") if getattr(variants, name) is None)
    answers: dict[str, Any] = dict.fromkeys(left_open, quotas)
    return replace(variants, **answers)


def narrowed(variants: Variants, premises: Variants) -> Variants | None:
    """Return the variants that both allow, or ``None`` if they have no kind in common.

    A field that is ``None`` in ``premises`` keeps its value from ``variants``.
    """
    kinds = tuple(kind for kind in variants.kinds if kind in premises.kinds)
    barred: dict[str, Any] = {name: on for name, on in vars(premises).items() if on is False}
    return replace(variants, kinds=kinds, **barred) if kinds else None


def has_plain_numbers(instance: Instance) -> bool:
    """Return whether the instance has only numbers that are generated with ``decimals`` off."""
    weights = {instance.compatibility.threshold, *(edge.weight for edge in instance.edges)}
    return (
        all(_plain(task.profit) == task.profit for task in instance.tasks)
        and all(len(weight.as_tuple().digits) <= DOUBLE_DIGITS for weight in weights)
        and all(len(str(person.load).rstrip("0")) <= _LOAD_DIGITS for person in instance.people)
    )


def _plain(profit: Decimal) -> Decimal:
    return Decimal(min(round(profit), _LARGEST_PLAIN_PROFIT))
