"""The code under test. Each kind of it is a ``Subject``, which turns a case into an observation.

| subject | file |
|---|---|
| the paper's algorithms, with the built-in claims | ``reference.py`` |
| our compiled engine | ``engine.py`` |
| a user's solver | ``solver.py`` |
| a user's oracle | ``oracle.py`` |
| a user's claims | ``users_claims.py`` |

``choice.py`` picks one from the arguments of ``verify`` or ``falsify``. The other files hold the
properties that several subjects share.
"""
