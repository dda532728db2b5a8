"""The checker of certificates. It shares nothing with the search or the prover.

Read it in this order: `logic.py` has the rules of inference, `text.py` the lines and numbers,
`derivations.py` the steps of a proof, and `checker.py` ties a proof to an auction.
"""

from hybrid_wdp.certificates.checking.checker import (
    CheckedCertificate,
    InvalidCertificate,
    check_certificate,
)

__all__ = ["CheckedCertificate", "InvalidCertificate", "check_certificate"]
