"""Guards

The parser notes each verdict, so that an error can be traced without asking again.
"""
