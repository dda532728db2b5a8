"""Auctions, results and money, and the integer arrays that every search reads."""
