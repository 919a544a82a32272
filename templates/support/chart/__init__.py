"""`%dynamic` and `%ambiguous`: an Earley chart reads the text before the rule functions do.

It finds every parse, over every way to cut the text into tokens, and picks one.
"""
