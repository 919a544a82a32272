"""Reading characters.

There is no scanner. The text between the nodes of a rule becomes its tokens.
"""
