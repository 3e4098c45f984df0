"""The LP relaxation of P.1 and P.2, and the certificates that it yields."""
