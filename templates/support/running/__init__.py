"""Running the rules

What `parse` does around the rule functions.
"""
