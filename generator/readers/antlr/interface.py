"""For `--api antlr`: the names and numbers that ANTLR's tool gives a grammar's parts."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping

from ...diagnostics import Diagnostic, GrammarError, error, warning
from ...grammar.antlr_interface import AntlrInterface, HiddenToken, TokenType
from ...grammar.model import Grammar, Terminal, TokenRef
from . import parser as g4
from .contexts import read_contexts
from .files import File, Whole
from .patterns import only_atom
from .tokens import Lexer


def read_interface(
    whole: Whole, lexer: Lexer, literals: Mapping[str, Terminal], grammar: Grammar
) -> AntlrInterface:
    """`literals` are those that only parser rules have, by their spelling."""
    named = (part for file in whole.files for part in file.parts(g4.ChannelNames))
    channels = ["DEFAULT_TOKEN_CHANNEL", "HIDDEN"]
    channels += [name.text for part in named for name in part.names]
    channels = list(dict.fromkeys(channels))
    hidden = {
        token: HiddenToken(
            effect.hidden_as, _channel(effect.channel, channels, grammar, token)
        )
        for token, effect in lexer.hidden.items()
        if effect.channel and effect.hidden_as
    }
    unnamed = [
        TokenType(literal, None, _listed(quoted))
        for quoted, literal in literals.items()
    ]
    return AntlrInterface(
        lexer=_class_name(whole.lexer, "Lexer"),
        parser=_class_name(whole.parser, "Parser"),
        prefix=whole.parser.tree.name.text,
        lexer_file=_file_name(whole.lexer),
        parser_file=_file_name(whole.parser),
        token_types=(*unnamed, *_named_types(whole, grammar, hidden)),
        lexer_rules=tuple(each.rule.name.text for each in whole.lexer_rules),
        modes=lexer.modes,
        channels=tuple(channels),
        hidden=hidden,
        contexts=read_contexts(whole, lexer.aliases),
    )


def ignored_vocabulary(whole: Whole) -> Iterator[Diagnostic]:
    """In a file with lexer rules, `tokenVocab` does no more than number the tokens."""
    if option := whole.lexer.option("tokenVocab"):
        yield warning(
            "ignored-vocabulary",
            "this tokenVocab is ignored, so token types may get other numbers than in ANTLR",
            whole.lexer.at(option),
            "remove it, and refer to token types by name",
            "list the names in order in tokens { ... }",
        )


def _class_name(file: File, suffix: str) -> str:
    name = file.tree.name.text
    return name + suffix if file.kind == "combined" else name


def _file_name(file: File) -> str:
    """ANTLR wants a file to have its grammar's name."""
    return f"{file.tree.name.text}.g4"


def _channel(name: str, channels: list[str], grammar: Grammar, token: str) -> int:
    if name.isdigit():
        return int(name)
    if name in channels:
        return channels.index(name)
    at = grammar.token[token].position
    remedy = f"write HIDDEN or a number, or declare it: channels {{ {name} }}"
    raise GrammarError(
        [error("undefined-name", f"there is no channel {name}", at, remedy)]
    )


def _named_types(
    whole: Whole, grammar: Grammar, hidden: Mapping[str, HiddenToken]
) -> list[TokenType]:
    rules = [each.rule for each in whole.lexer_rules if not each.rule.fragment]
    literals = {rule.name.text: _literal_of(rule) for rule in rules}
    # A rule that gives its text away has a type only if a literal can stand for it.
    in_lexer = list(_declared(whole, in_lexer=True))
    in_lexer += [rule.name.text for rule in rules if not _gives_text_away(rule)]
    in_lexer += [name for name, literal in literals.items() if literal]

    skipped = {ref.name for ref in grammar.skip if isinstance(ref, TokenRef)}
    others = list(_declared(whole, in_lexer=False))
    others += [token.type for token in hidden.values()]
    others += [
        token.name
        for token in grammar.tokens
        if token.declared and not (token.emits or token.more or token.name in skipped)
    ]

    # A literal that two rules consist of stands for neither.
    uses = Counter(literals.values())
    unique = {name: literal for name, literal in literals.items() if uses[literal] == 1}
    return [
        TokenType(TokenRef(name), name, unique.get(name), name in in_lexer)
        for name in dict.fromkeys([*in_lexer, *others])
        if name != "EOF"
    ]


def _declared(whole: Whole, in_lexer: bool) -> Iterator[str]:
    """The names in `tokens {...}`, which a combined grammar leaves to its parser."""
    for file in whole.files:
        if (file.kind == whole.lexer.kind == "lexer") == in_lexer:
            for part in file.parts(g4.TokenNames):
                yield from (name.text for name in part.names)


def _gives_text_away(rule: g4.LexerRule) -> bool:
    commands = (command for branch in rule.alternatives for command in branch.commands)
    return any(command.name.text in ("type", "more") for command in commands)


def _literal_of(rule: g4.LexerRule) -> str | None:
    """ANTLR overlooks one with more than two commands, or with two arguments."""
    atom = only_atom(rule.alternatives)
    if not isinstance(atom, g4.Quoted):
        return None
    commands = rule.alternatives[0].commands
    arguments = [command.argument for command in commands if command.argument]
    return (
        _listed(atom.text.text) if len(commands) <= 2 and len(arguments) <= 1 else None
    )


def _listed(quoted: str) -> str:
    """A literal as ANTLR's Python target spells it in `literalNames`."""

    def respelled(match: re.Match[str]) -> str:
        if match["plain"]:
            return match["plain"]
        digits = match["four"] or match["any"]
        code = int(digits, 16) if digits else ord(match[0])
        return f"\\u{code:04X}" if code <= 0xFFFF else f"\\U{code:08X}"

    escapes = r"""\\(?P<plain>[\\'])|\\u(?P<four>\w{4})|\\u\{(?P<any>\w+)\}"""
    return re.sub(f"{escapes}|[^ -~]", respelled, quoted)
