"""Proofs that anyone can check, in the VIPR format.

`statement.py` says what a proof is about, `checking/` verifies one, and `proving/` writes one.
The last two share nothing but the statement.
"""
