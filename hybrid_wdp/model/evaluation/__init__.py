"""What an award is worth and whether it is allowed, by the user's own terms and by no rows."""

from hybrid_wdp.model.evaluation.accounts import Account, Saving
from hybrid_wdp.model.evaluation.judge import Judge, Verdict
from hybrid_wdp.model.evaluation.readings import Reading

__all__ = ["Account", "Judge", "Reading", "Saving", "Verdict"]
