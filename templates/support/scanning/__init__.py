"""The scanner

From text to tokens.
"""
