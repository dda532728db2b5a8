"""The `hybrid-wdp` command."""

from hybrid_wdp.cli.app import main

__all__ = ["main"]
