"""Cutting planes: further rows that every solution meets, and the LP's solution does not."""
