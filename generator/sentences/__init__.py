"""Sentences of a grammar as written: how to build them, spell them and derive them."""

from .earley import Derivation, Deriver, derivations
from .showing import show_derivations
from .spelling import Speller

__all__ = ["Derivation", "Deriver", "Speller", "derivations", "show_derivations"]
