"""Trees

Tokens and nodes, and how trees are printed, compared and pickled.
"""
