"""Errors

Positions and messages.
"""
