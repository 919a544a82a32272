"""The layer of `--api antlr`: its support files, and the tables that they read."""

from __future__ import annotations

from ..diagnostics import GrammarError, error
from ..grammar.antlr_interface import AntlrInterface, TokenType
from ..grammar.model import Grammar, TokenRef, walk_rule
from ..grammar.vocabulary import Vocabulary
from .antlr_classes import plan_classes
from .antlr_shapes import plan_shapes
from .layers import Layer
from .names import Namespace
from .tables import Entries, as_code

_FILES = (
    "unsupported",
    "characters",
    "tokens",
    "errors",
    "recognizer",
    "lexer",
    "token_streams",
    "trees",
    "walking",
    "contexts",
    "shapes",
    "building",
    "stopping",
    "parser",
)
_PUBLIC = (
    "BailErrorStrategy",
    "CommonToken",
    "CommonTokenStream",
    "ConsoleErrorListener",
    "DefaultErrorStrategy",
    "DiagnosticErrorListener",
    "ErrorListener",
    "ErrorNode",
    "ErrorNodeImpl",
    "FileStream",
    "InputMismatchException",
    "InputStream",
    "IntervalSet",
    "Lexer",
    "LexerNoViableAltException",
    "NoViableAltException",
    "ParseCancellationException",
    "ParseTree",
    "ParseTreeListener",
    "ParseTreeVisitor",
    "ParseTreeWalker",
    "ParserRuleContext",
    "PredictionMode",
    "ProxyErrorListener",
    "RecognitionException",
    "Recognizer",
    "RuleContext",
    "RuleNode",
    "StdinStream",
    "TerminalNode",
    "TerminalNodeImpl",
    "TokenStream",
    "TokenStreamRewriter",
    "Trees",
)
_RENAMED = {"Parser": "AntlrParser", "Token": "AntlrToken"}


def plan_antlr_layer(
    grammar: Grammar,
    interface: AntlrInterface,
    vocabulary: Vocabulary,
    namespace: Namespace,
) -> Layer:
    public = {name: name for name in _PUBLIC} | _RENAMED
    classes = plan_classes(interface, namespace.functions, public.keys())
    taken = {*public, *namespace.taken, "parse", "locate", "recover", "TokenTypes"}
    for name in (classes.lexer, classes.parser):
        if name in taken or not name.isidentifier():
            message = f"--api antlr can't call a class {name}: the module has that name"
            raise GrammarError(
                [error("bad-name", message, grammar.position, "rename the grammar")]
            )
    files = [*_FILES, "hidden"] if interface.hidden else _FILES
    used = {expr for rule in grammar.rules for expr in walk_rule(rule)}

    def kind(token: TokenType) -> str:
        """A literal has none if the only rules that have it can never match."""
        if isinstance(token.terminal, TokenRef) or token.terminal in used:
            return vocabulary.kind(token.terminal)
        return "<unused>"

    tables = {
        "NUMBERED_TOKENS": [(kind(t), t.name, t.quoted) for t in interface.token_types],
        "HIDDEN_TOKENS": {
            name: (token.type, token.channel)
            for name, token in interface.hidden.items()
        },
        "LEXER_MODES": list(interface.modes.values()),
        "context_shapes": Entries(
            plan_shapes(grammar, vocabulary, classes, namespace.functions)
        ),
    }
    return Layer(
        files=tuple(f"antlr/{file}" for file in files),
        public=public,
        tables={name: as_code(value) for name, value in tables.items()},
        template="antlr",
        classes=classes,
        own_names=frozenset(classes.names),
    )
