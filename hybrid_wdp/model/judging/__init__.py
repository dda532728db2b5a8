"""What an award is worth and whether it is allowed, by the user's own terms and by no rows."""

from hybrid_wdp.model.judging.accounts import Account, Saving
from hybrid_wdp.model.judging.judge import Judge, Verdict
from hybrid_wdp.model.judging.readings import Reading

__all__ = ["Account", "Judge", "Reading", "Saving", "Verdict"]
