"""Lark's interface

What code written for Lark expects, as a layer over the parser.
"""
