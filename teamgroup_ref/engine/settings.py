"""The numbers that the engine is tuned by. Those that matter less stand beside their code.

Money is in *fees*: a fee is what a typical task pays for one member. Shares of the budget are in
``plan``.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Lagrangian:
    """The LP. A step size is how far a price moves, in fees, when its row has one team too many."""

    first_step_size: float = 0.25
    """Longer first steps get near the right prices sooner, and overshoot more."""
    last_step_size: float = 0.02
    """Shorter last steps end nearer to the optimum, and take more rounds to get there."""
    step_decay: float = 0.93
    """The step size is multiplied by this after each round; nearer to 1 is slower and surer."""
    rounds: int = 60
    """A budget is paced for this many rounds of pricing; more suits a hard LP."""
    most_rounds: int = 240
    """After this many rounds, the simplex method or a dive takes over."""
    moves: int = 60
    """The prices move this often after each round; more pays while pricing takes most time."""
    sweeps: int = 6
    """Each move goes over the pool this often; more is steadier, and slower."""
    first_wage: float = 0.6
    """On a network everyone first costs this much, or all tasks chase the same go-betweens."""
    proof_labels: int = 300_000
    """Exact pricing gives up on a task after this many labels; more gives a tighter bound."""


@dataclass(frozen=True)
class Pricing:
    """One round of heuristic pricing. Money is scaled by the step size."""

    noise: float = 0.1
    """Each price is blurred by this much; more spreads the teams, and misses some that pay."""
    allowance: float = 0.3
    """A team may cost this much above its pay; more fills the pool ahead of need."""
    surcharge: float = 0.5
    """The members of a team just found cost this much more; more gives teams that differ more."""
    surcharge_on_a_network: float = 2.0
    """The same on a network, where teams crowd round hubs."""
    teams_a_task: int = 8
    """Each task gets at least this many teams a round; more need fewer rounds, of a larger pool."""
    teams_a_task_on_a_network: int = 3
    """The same on a network, where each takes longer to find."""
    greed: float = 1.1
    """Above 1 a search heads straight for the missing skills; below, it finds lighter teams."""
    tries: int = 20
    """A connected team is sought for at least this many expansions; more find lighter ones."""


@dataclass(frozen=True)
class Diving:
    """On the Lagrangian LP."""

    noise: float = 0.05
    """A primal value this near to a whole number is taken to be whole."""
    share_a_step: float = 0.1
    """This share of the fractional teams is fixed at once; less earns more, in more steps."""
    step_size: float = 0.05
    """The LP is solved again with this step size; longer is quicker, and chooses worse."""


@dataclass(frozen=True)
class Penalty:
    """Rounding by a concave penalty."""

    noise: float = 0.13
    """Each bonus is blurred by this share of its worth; more tries more, further from the LP."""
    noise_renewal: float = 0.55
    """This share of the noise is drawn anew in each step; less lets it push one way for longer."""
    forgetting: float = 0.3
    """An assignment's past use fades by this share a step; more moves sooner, and swings more."""
    step_size: float = 0.25
    """The LP follows the bonuses with this step size; longer is quicker, and rougher."""
    steps: int = 25
    """Teams are priced again after this many steps; more finds fewer new ones."""
    most_rounds: int = 250
    """The first pass takes at most this many rounds; more gain less than the later cycles do."""


@dataclass(frozen=True)
class Neighbourhoods:
    """Large neighbourhood search."""

    hottest: float = 3.0
    """At first a move may lose about this many fees; more escapes further, and needs more time."""
    cooling: float = 0.25
    """The last temperature is this share of the first; lower ends surer, and explores less."""
    most: float = 64
    """A move dissolves at most this many teams; more gets further, in slower moves."""
    tasks: int = 110
    """A move prices at most this many tasks; more finds more uses for the people set free."""
    fixes: int = 2
    """A move's dive takes this many teams between solves; more is quicker, and chooses worse."""
    many_teams: int = 200
    """Past this many teams, it starts cool and leaves more of the time to the concave penalty."""


@dataclass(frozen=True)
class Negotiation:
    """Negotiated congestion."""

    rise: float = 0.02
    """An overbooked person's price rises by this much a round; more settles sooner, and worse."""
    pressure_growth: float = 1.05
    """The extra cost of someone who is taken grows by this factor; slower untangles more."""


@dataclass(frozen=True)
class Packing:
    """Simulated annealing over listed teams. Temperatures are in a typical team's pay."""

    hottest: float = 0.7
    """Each cooling starts here; higher suits more instances, and wastes time on the others."""
    coldest: float = 0.1
    """Each cooling ends here; lower spends time where hardly a move is taken."""
    growth: float = 1.2
    """Each cooling takes this much longer than the last; less gives more, shorter ones."""


LAGRANGIAN, PRICING, DIVING, PENALTY = Lagrangian(), Pricing(), Diving(), Penalty()
NEIGHBOURHOODS, NEGOTIATION, PACKING = Neighbourhoods(), Negotiation(), Packing()
