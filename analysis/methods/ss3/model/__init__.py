"""Stock Synthesis's population model and objective (Methot and Wetzel 2013), as expressions of its parameters.

A quantity at age is a column of cells: the females' ages from 0, then the males'. Years and samples run across.
What depends on no estimated parameter is a constant, and is worked out once.
"""
