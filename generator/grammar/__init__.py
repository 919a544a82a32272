"""The grammar as its author wrote it: the model, its notation, and what follows from it."""
