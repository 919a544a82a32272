"""Views of the analysis that generates the code: sets, tables, rewrites, traces and trees.

The core imports nothing from here.
"""
