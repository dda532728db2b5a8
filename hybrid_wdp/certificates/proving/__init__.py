"""Writing a certificate: a second and simpler search, which derives everything that it uses.

Floating point only suggests multipliers. They are rounded to whole numbers, and each sum is worked
out exactly before it is written down.
"""
