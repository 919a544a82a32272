"""Regular expressions as trees and automata. Nothing here knows about grammars."""
