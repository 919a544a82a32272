"""The layer of `--api lark`."""

from __future__ import annotations

from collections.abc import Mapping

from ..grammar.model import Grammar
from ..grammar.vocabulary import Vocabulary
from ..scanning import ScannerPlan
from .code import Global
from .layers import Layer
from .tables import as_code

_SAME_NAMES = (
    # The parser
    "Lark",
    "Lark_StandAlone",
    # Trees
    "Meta",
    "ParseTree",
    "Tree",
    # Walking them
    "Discard",
    "Interpreter",
    "TransformerChain",
    "Transformer_InPlace",
    "Transformer_InPlaceRecursive",
    "Transformer_NonRecursive",
    "Visitor_Recursive",
    "merge_transformers",
    "v_args",
    "visit_children_decor",
    # Post-lexers
    "Indenter",
    "PostLex",
    "PythonIndenter",
    # Exceptions
    "ConfigurationError",
    "DedentError",
    "GrammarError",
    "LarkError",
    "LexError",
    "UnexpectedCharacters",
    "UnexpectedEOF",
    "UnexpectedInput",
    "UnexpectedToken",
    "VisitError",
)
_TAKEN_NAMES = ("ParseError", "Token", "Transformer", "Visitor")


def plan_lark_layer(
    grammar: Grammar,
    vocabulary: Vocabulary,
    scanner: ScannerPlan,
    functions: Mapping[str, str],
) -> Layer:
    """`functions` has the name of each rule's."""
    assert grammar.lark
    postlexing = scanner.filter is not None
    wanted = {
        "tokens": True,
        "trees": True,
        "exceptions": True,
        "arguments": True,
        "transformers": True,
        "visitors": True,
        "indenter": True,
        "positions": True,
        "enclosing": True,
        "building": True,
        "errors": True,
        "standalone": True,
        "dynamic_lexer": grammar.lark.has_dynamic_lexer,
        "earley": grammar.lark.is_earley,
        "chart_errors": grammar.ambiguous,
        "postlexing": postlexing,
        "postlexing_in_context": postlexing and scanner.contextual,
        "postlexed_indentation": postlexing and scanner.layout is not None,
    }
    types = {vocabulary.kind(token): name for token, name in grammar.lark.token_types}
    tables = {
        "TOKEN_TYPES": {k: types.get(k, k) for k in vocabulary.tokens},
        "PLAIN_NAMES": set(grammar.lark.plain_names),
        "START_RULES": {s.name: Global(functions[s.name]) for s in grammar.starts},
    }
    return Layer(
        files=tuple(f"lark/{file}" for file, is_wanted in wanted.items() if is_wanted),
        public={
            **{name: name for name in _SAME_NAMES},
            **{name: f"Lark{name}" for name in _TAKEN_NAMES},
        },
        tables={name: as_code(value) for name, value in tables.items()},
    )
