"""ABNF and W3C EBNF, as standards print them. docs/specifications.md is their manual.

`abnf.py` and `ebnf.py` each read one file. What its rules mean can depend on the other
files and on the start rule, so `completing.py` finishes the work once those are known.
"""
