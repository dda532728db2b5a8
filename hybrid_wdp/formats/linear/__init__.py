"""Writing LP and MPS files, and reading them as far as they hold an auction or a tender.

OR-Tools' readers cannot serve. Its LP reader knows only a dialect of its own. Its MPS reader rounds
prices to floats, accepts a file that is cut off, and makes a new row of a misspelt name.
"""
