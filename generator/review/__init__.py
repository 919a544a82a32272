"""Tools for reviewing a grammar: samples of its language, and what an edit changes."""
