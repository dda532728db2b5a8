"""Kernels for a live auction, whose many small questions would drown in a whole solve's set-up."""
