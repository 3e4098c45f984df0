"""Solve the LP relaxation of P.1 and P.2, and derive upper bounds from its dual prices.

In the formulas, person u has the load f_u and the price y_u, and task t has the profit λ_t, the
capacity g_t and the price z_t.
"""
