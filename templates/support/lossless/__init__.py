"""Lossless

Listing all the tokens of a text, finding its comments, and editing it.
"""
