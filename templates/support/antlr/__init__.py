"""ANTLR's interface

What code written for ANTLR's Python target expects, as a layer over the parser.
"""
