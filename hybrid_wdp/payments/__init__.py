"""What follows from an optimum: what the winners pay, and what a losing bid would have needed."""

from hybrid_wdp.payments.explanation import Explanation, explain
from hybrid_wdp.payments.rules import RULES, compute_payments
from hybrid_wdp.payments.verification import verify

__all__ = ["RULES", "Explanation", "compute_payments", "explain", "verify"]
