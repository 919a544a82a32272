"""Recovery

Repairing the tokens, so that a parse can go on after errors.
"""
