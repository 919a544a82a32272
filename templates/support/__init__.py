"""The support code of generated modules, as ordinary Python.

`codegen/linker.py` copies into a module the definitions that it reaches, from the files
that `planning/features.py` lists for its grammar. They share one namespace there:

- A definition replaces any of the same name from a file earlier in the list.
- `from .errors import f as g` keeps, as `g`, the `f` that earlier files have left. So a
  new `f` can call the one that it replaces.
- A class that extends its namesake, as in `class Parser(base.Parser)`, is merged into it.
- A method, or an attribute with a default, is left out unless some code names it. The
  classes of another tool's interface, in a folder such as `lark`, are kept whole.
- What `tables.py` declares, the generator fills in.

The comment above a definition is copied with it. A file's docstring is not.
"""
