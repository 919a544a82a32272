"""The parser

What the rule functions read tokens from.
"""
