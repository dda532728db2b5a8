"""Kernels for a live auction, whose many small questions take less time than a solve's set-up."""
