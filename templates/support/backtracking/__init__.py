"""Backtracking

The choices that a few tokens can't resolve.
"""
