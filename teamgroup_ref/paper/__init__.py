"""The paper's algorithms, written to be read beside it. Start with ``end_to_end.py``.

The paper is Shaojie Tang, "Profit-Driven Team Grouping in Social Networks", AAAI 2017. Nothing here
imports the engine or the file readers. The code works on a ``teamgroup_ref.problem.Problem``, which
is an instance with its people, skills and tasks numbered.

================================================  ================================================
In the paper                                      File
================================================  ================================================
Approx-TG, from the instance to the grouping      ``end_to_end.py``
**Problem Formulation**
P.1; qualified teams                              ``../model.py``, ``../problem.py``
Theorem 1: the reduction from disjoint covers     ``algorithms/reductions.py``
Random colouring, for one task and no network     ``algorithms/random_colouring.py``
**LP Relaxation**
The primal LP, over the teams found so far        ``lp/master.py``
The ellipsoid method on the dual; Theorem 2       ``lp/ellipsoid.py``
The separation oracle                             ``Separation`` in ``lp/column_generation.py``
Definition 1: min-cost team selection, and μ      ``oracles/protocol.py``
**Approximation Algorithm**
The pool of teams C^H                             ``lp/relaxation.py``
Algorithm 1; Lemma 1                              ``algorithms/candidate_1.py``
Algorithm 2; Lemma 2                              ``algorithms/candidate_2.py``
Algorithm 3 (Approx-TG); Theorem 3                ``algorithms/approx_tg.py``
Corollary 4: greedy set cover as the oracle       ``oracles/greedy_cover.py``
**LP Rounding**
Algorithm 4; Lemma 3                              ``algorithms/rounding.py``
**Extensions**
Theorem 6: loads, by copying people               ``algorithms/reductions.py``
P.2 and Theorem 7: capacities (Approx-TG+)        ``algorithms/approx_tg.py``, ``lp/master.py``
**Performance Evaluation**
Random, Greedy and Greedy+                        ``algorithms/baselines.py``
Their set cover and Steiner tree steps            ``algorithms/team_builder.py``
================================================  ================================================

The other files are our own additions. Most supply what the paper cites or leaves open.

================================================  ================================================
Our addition                                      File
================================================  ================================================
The same LP by column generation (the default)    ``lp/column_generation.py``
An exact finish for small LPs                     ``lp/rational_simplex.py``
An upper bound on the optimum, with its proof     ``lp/certificate.py``
An exact oracle (μ = 1; the default)              ``oracles/exact.py``
Its dynamic programs                              ``oracles/subset_dp.py``, ``steiner_dp.py``
Its searches                                      ``oracles/branching.py``, ``enumeration.py``
Its CP-SAT model                                  ``oracles/solver_model.py``, ``cp_sat.py``
An oracle for Corollary 5, with μ = 1/k           ``oracles/shortest_path.py``
A user's own oracle                               ``oracles/supplied.py``
The oracles by name                               ``oracles/registry.py``
Making a qualified team minimal                   ``oracles/trimming.py``
Algorithm 4 over all minimal teams, with no LP    ``algorithms/minimal_greedy.py``
Turning the result into a ``Solution``            ``algorithms/results.py``
================================================  ================================================

The theorems themselves are tested in ``teamgroup_verify.claims``.
"""
