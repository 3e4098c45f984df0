"""What the engine's searches are tuned by.

Money is in *fees*: a fee is what a typical task pays for one member. Shares of the budget are in
``plan``, and the kernels keep the sizes of their own tables.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Ascent:
    """How the LP over the pool moves. A step is a price's answer to one team too many."""

    sweeps: int = 6
    """Over the teams for each move of the prices; more is steadier, and slower."""
    own_price: float = 0.3
    """How far a step scales with the row's price, and not the fee; profits have heavy tails."""
    steps_in_play: float = 2.0
    """Idle teams further than this from paying are skipped; fewer is quicker, and may miss one."""
    wide_row: float = 1000
    damping: float = 0.5
    wide_damping: float = 0.9
    """Steps shrink by this power of a row's limit; less lets a large limit swamp the rest."""


@dataclass(frozen=True)
class Pricing:
    """One round of heuristic pricing. Primal values are in steps."""

    noise: float = 0.1
    """On each weight; more spreads the teams, and misses more of those that barely pay."""
    allowance: float = 0.3
    """That a team may cost above its pay; more fills the pool ahead of need."""
    surcharge: float = 0.5
    surcharge_on_a_network: float = 2.0
    """On the members of a team just found; more gives teams that differ more, and pay less."""
    teams_a_task: int = 8
    teams_a_round: int = 4000
    teams_a_task_on_a_network: int = 3
    teams_a_round_on_a_network: int = 400
    people_a_team: int = 20
    """More teams a round need fewer rounds, of a larger pool."""
    greed: float = 1.1
    """Above 1 a search heads straight for the missing skills; below, it finds lighter teams."""
    tries: int = 20
    tries_a_member: int = 4
    branches: int = 150
    """Of a search, on a connected network and under a diameter; more find lighter teams."""
    effort_under_a_size: int = 10
    """Times the tries, since the lightest paths often lead to teams that are too large."""
    people_to_take_turns: int = 15_000
    turns_to_measure: int = 3
    """Above so many people, distances are renewed over several rounds; more guide worse."""
    tasks_to_size: int = 24
    tries_to_size: int = 1000
    """Whose smallest teams set the fee; more is surer, and delays the first grouping."""


@dataclass(frozen=True)
class Convergence:
    """From long steps to short ones, as the rounds or the budget run out."""

    rounds: int = 60
    """Over which they shorten; more suits a hard LP, and delays an easy one."""
    patience: int = 4
    """Times as many rounds at most, before the simplex method or a dive takes over."""
    first_price: float = 0.3
    """With no go-betweens; nearer the truth saves rounds."""
    first_step_size: float = 0.25
    last_step_size: float = 0.02
    step_decay: float = 0.93
    step_while_far: float = 0.1
    """Longer steps move prices sooner, and leave them further from the optimum."""
    first_wage: float = 0.6
    wage_decay: float = 0.88
    least_wage: float = 0.001
    """Everyone costs at least the wage, or every task would chase the same few free go-betweens."""
    haste: float = 0.9
    """Of the schedule that a budget gets through; more ends on shorter steps, too soon."""
    moves: int = 60
    """Of the prices after a round; more is worth it while pricing takes most of the time."""
    rounds_a_proof: int = 4
    wage_for_proofs: float = 0.1
    """While the wage is above this, a bound is too loose to be worth exact pricing."""
    proof_labels: int = 300_000
    """For one task; more gives a tighter bound, later."""
    close_enough: float = 1e-5
    """A lower bound within this share of a known team needs no search; more loosens the bound."""
    most_for_a_proof: float = 0.12
    """Of the budget; more gives a tighter bound at poorer prices."""
    most_for_a_last_proof: float = 0.35
    """The same, where that much looks enough to get through every task."""
    proof_in_rounds: float = 4.0
    """What the first proof is guessed to cost; more ends the rounds sooner, to be sure of one."""


@dataclass(frozen=True)
class Diving:
    """On the Lagrangian LP."""

    noise: float = 0.05
    """Primal values this near to 0 or to a whole number are taken to be so."""
    share_a_step: float = 0.1
    """Of the fractional teams that are fixed at once; less earns more, in more steps."""
    step_size: float = 0.05
    moves: int = 30
    """Before and after each round of pricing; more choose better."""


@dataclass(frozen=True)
class Penalty:
    """An assignment's bonus is its worth, times the concavity, times how far its use is above a half."""

    price_power: float = 0.55
    least_worth: float = 0.05
    """An assignment is worth its person's price to this power, plus this; more of the power settles the
    dear people sooner, and leaves the others undecided for longer."""
    own_power: float = 2.0
    """A team's own assignment is worth its pay times the concavity to this; less suits long teams."""
    few_times: int = 5
    """That a task's teams share their assignments for; more mixes up teams that have little in common."""
    noise: float = 0.13
    noise_renewal: float = 0.55
    """Of the worth, and how fast it changes; more of either tries more, further from the LP."""
    forgetting: float = 0.3
    """Of an assignment's past use, each step; more moves sooner, and swings more."""
    in_play: float = 1.5
    """Teams further than this from paying sit out a round; less is quicker, and gets stuck more."""
    step_size: float = 0.25
    moves: int = 6
    sweeps: int = 3
    """Of each step; more follow the bonuses more closely, in fewer steps."""
    steps: int = 25
    rounds_to_measure: int = 5
    """Between two rounds of pricing, and those between new distances; more find fewer teams."""
    first_concavity: float = 0.1
    least_concavity: float = 0.01
    most_concavity: float = 1.5
    """A wider range suits more instances, and takes longer to cross."""
    first_fractionality: float = 0.7
    """Of the LP's, where the first cooling starts; more spends time where little is decided."""
    gain: float = 10.0
    turn: float = 4.0
    least_turn: float = 0.015
    """The concavity answers so strongly to a fractionality that is off, by at most a factor of e to
    ``turn`` over the cooling, or to ``least_turn`` a round; more keeps to plan, less smoothly."""
    fewest_rounds: int = 12
    most_rounds: int = 250
    cooling_share: float = 0.9
    """Of the first cooling. With fewer it is no better than a dive; more gain less than cycles."""
    quench: float = 0.07
    whole_enough: float = 0.02
    """The concavity rises so fast until the fractionality is so low; slower ends better, and later."""
    restart_share: float = 0.9
    restart_rounds: int = 10
    """A cycle starts at this share of the cooling's usual concavity, and stays there so long."""
    first_change: float = 0.3
    last_change: float = 0.1
    learning: float = 0.08
    """Cycles are steered to change such a share of the teams; more gets further, and loses more."""
    most_behind: float = 0.15
    """Of the gap, before a chain goes back to the best grouping; less explores less."""
    most_chains: int = 4
    """More try more at once; but each is priced less often, and has a copy of the pool's arrays."""
    dive_share: float = 0.03
    """For what is still fractional at the end."""


@dataclass(frozen=True)
class Neighbourhoods:
    """A move dissolves some teams, and dives on the LP of the people that they set free."""

    hottest: float = 3.0
    work_a_team_for_hottest: float = 0.11
    effort_power: float = 1.5
    """A hot start melts the grouping, which pays only if there is time to cool down slowly."""
    work_a_team_for_a_run: float = 0.1
    most_runs: int = 5
    dive_share: float = 0.2
    """More runs try more valleys, each less well; the last goes on from the best."""
    many_teams: int = 200
    hottest_for_many: float = 0.8
    """So many do not recover from melting or a restart, and gain more from hardening."""
    most_of_the_gap: float = 0.1
    """Nor is it hotter than this share of the gap to the bound, which it could only widen."""
    cooling: float = 0.25
    """The last heat over the first; lower ends surer, after less time at a useful heat."""
    most: float = 64
    most_share: float = 0.55
    fewest_share: float = 0.4
    """Teams dissolved: at most so many, and such a share of all; at least a share of that."""
    stray: float = 0.05
    """The share that are unrelated to the others; more gives easier moves that gain less."""
    liked: float = 0.02
    reduced_profit: float = 1.0
    """The LP's teams relate others above this amount, and are tried within this of paying."""
    step_size: float = 0.15
    moves: int = 20
    sweeps: int = 4
    """Of each solve of the small LP; more choose better, in slower moves."""
    tasks: int = 110
    teams_a_task: int = 2
    teams_a_move: int = 200
    effort: float = 0.5
    noise: float = 0.02
    allowance: float = 0.25
    surcharge: float = 0.25
    """Of its one round of pricing, as in ``Pricing`` but in fees."""
    fixes: int = 2
    jitter: float = 0.35
    """Teams taken between solves, and the chance in choosing them; more is quicker and wilder."""
    slack: float = 0.5
    """A dive ends once its LP is this far below the bar; less ends good ones by mistake."""
    most_found: int = 15_000
    """New teams remembered; more make each move better, and slower."""
    work_between_meetings: float = 0.3
    meeting_share: float = 0.1
    """At a meeting the chains pool their gains; more often shares sooner, and they differ less."""
    steps_a_call: int = 3_000_000
    """Between looks at the clock."""


@dataclass(frozen=True)
class Negotiation:
    base: float = 0.02
    """Everyone's weight; more keeps teams short, and makes them slower to give way."""
    rise: float = 0.02
    fall: float = 0.001
    """Each round, for someone overbooked or idle; more settles sooner, and worse."""
    first_pressure: float = 0.01
    pressure_growth: float = 1.05
    most_pressure: float = 3.0
    relief: float = 0.1
    """The extra cost of someone who is taken; slower growth untangles more."""
    effort: int = 4
    """Times that of pricing; more finds lighter ways round."""
    crowding: float = 1.5
    least_seated: float = 0.7
    """It is tried up to so many members a person, and while this share of the pay stays."""
    least_fitted: float = 0.4
    impatience: float = 1.5
    """This share of the pay must fit with no overlap, sooner for more impatience; more of either
    leaves the LP more time, and drops routings that would have come right."""
    restless: float = 0.15
    """The share of teams in no conflict that look again each round, and may make room."""


@dataclass(frozen=True)
class Packing:
    """Annealing over listed teams. Heats are in a typical team's pay."""

    hottest: float = 0.7
    coldest: float = 0.1
    """Most of the gain comes in between; a wider range suits more instances, less well."""
    first_sweeps: int = 500
    growth: float = 1.2
    """Each cooling takes so much longer than the last; less gives more, shorter ones."""
    safety: float = 0.8
    """Of the budget left that the last coolings aim to use; more risks cutting them short."""
    parents: int = 4
    children: int = 8
    """Coolings that are recombined, and results kept for later; more make a harder MIP."""
    recombining: float = 0.25
    """The most for each of two MIPs, as a share of the coolings' time."""
    steps_a_call: int = 3_000_000
    """Between looks at the clock."""


ASCENT, PRICING, CONVERGENCE, DIVING = Ascent(), Pricing(), Convergence(), Diving()
PENALTY, NEIGHBOURHOODS, NEGOTIATION, PACKING = (
    Penalty(),
    Neighbourhoods(),
    Negotiation(),
    Packing(),
)
