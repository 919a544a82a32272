"""The recogniser

It follows the grammar a token at a time, and builds nothing.
"""
