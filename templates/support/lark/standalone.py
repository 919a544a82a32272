"""`Lark_StandAlone`, the way in."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn

from ..running.whole import check_arguments, read_source
from ..tables import START_RULES
from .building import TreeConverter
from .exceptions import ConfigurationError
from .indenter import PostLex
from .positions import LarkSource
from .tokens import LarkToken
from .transformers import Reducer, Transformer_InPlace, fold, reducer_named
from .trees import Tree

GRAMMAR_IS_FIXED = (
    "reading a grammar is not supported: this module is the parser of one grammar, "
    "so call Lark_StandAlone()"
)
# Lark's options that are chosen when the module is generated.
FIXED_OPTIONS = {"start", "parser", "keep_all_tokens", "maybe_placeholders"}


class Lark:
    """The type of a parser. `Lark_StandAlone` makes one."""

    transformer: Any
    postlex: PostLex | None
    propagate_positions: bool
    tree_class: Callable[[str, list[Any]], Any] | None

    def __init__(self, *args: object, **options: object) -> None:
        raise ConfigurationError(GRAMMAR_IS_FIXED)

    @classmethod
    def open(cls, *args: object, **options: object) -> NoReturn:
        raise ConfigurationError(GRAMMAR_IS_FIXED)

    open_from_package = open
    load = open

    def parse(self, text: str, start: str | None = None, on_error: None = None) -> Any:
        """The tree of `text`, or the transformer's value. Raises UnexpectedInput."""
        if on_error is not None:
            raise ConfigurationError("on_error is not supported")
        rule = start_rule_named(start)
        check_arguments(text, rule)
        source = LarkSource(text, self.postlex)
        converter = TreeConverter(source.line_starts)
        tree = converter.convert(read_source(source, rule, None))
        if self.propagate_positions:
            converter.propagate_positions()
        if self.transformer is None and self.tree_class is None:
            return tree
        callbacks = Callbacks(self.transformer, self.tree_class or Tree)
        return fold(tree, callbacks.of_tree, callbacks.of_leaf)

    def __getattr__(self, name: str) -> NoReturn:
        raise AttributeError(
            f"Lark.{name} is not supported: this parser has only parse"
        )


class Lark_StandAlone(Lark):
    """The parser of this module's grammar. `debug` changes nothing."""

    def __init__(
        self,
        *,
        transformer: Any = None,
        postlex: Any = None,
        propagate_positions: bool = False,
        tree_class: Callable[[str, list[Any]], Any] | None = None,
        debug: bool = False,
        **others: object,
    ) -> None:
        for name in others:
            message = f"the option {name} is not supported"
            if name in FIXED_OPTIONS:
                message += " here: give it to descant, which generates this module"
            raise ConfigurationError(message)
        if callable(propagate_positions):
            raise ConfigurationError(
                "a function as propagate_positions is not supported"
            )
        if postlex is not None:
            check_postlexer(postlex)
        self.transformer = transformer
        self.postlex = postlex
        self.propagate_positions = propagate_positions
        self.tree_class = tree_class


def check_postlexer(postlex: PostLex) -> None:
    raise ConfigurationError("postlex is not supported with Earley's dynamic lexer")


def start_rule_named(name: str | None) -> Any:
    names = list(START_RULES)
    if name is None and len(names) > 1:
        raise ConfigurationError(
            f"there are several start rules, so name one of {names}"
        )
    if name is not None and name not in names:
        raise ConfigurationError(
            f"Unknown start rule {name}. Must be one of {names}; "
            "to add it, generate this module with --start"
        )
    return START_RULES[name or names[0]]


class Callbacks:
    """Calls a parser's `transformer`, which may be any object. Its errors aren't wrapped."""

    def __init__(self, transformer: Any, tree_class: Callable[..., Any]) -> None:
        self.transformer = transformer
        self.tree_class = tree_class
        self.for_rule: dict[str, Reducer] = {}

    def of_tree(self, tree: Tree[Any], children: list[Any]) -> Any:
        name = tree.data
        if name not in self.for_rule:
            self.for_rule[name] = self.reducer_for(name)
        value = self.for_rule[name](tree, children)
        if tree._meta and isinstance(value, Tree) and value.meta.empty:
            value._meta = tree._meta
        return value

    def of_leaf(self, leaf: LarkToken | None) -> Any:
        method = None if leaf is None else getattr(self.transformer, leaf.type, None)
        return leaf if method is None else method(leaf)

    def reducer_for(self, name: str) -> Reducer:
        transformer = self.transformer
        reducer = reducer_named(name, transformer)
        if reducer is None:
            default = getattr(transformer, "__default__", None)
            if default is None:
                return lambda tree, children: self.tree_class(name, children)
            return lambda tree, children: default(name, children, tree.meta)
        method = getattr(transformer, name)
        has_v_args = hasattr(method, "visit_wrapper")
        if isinstance(transformer, Transformer_InPlace) and not has_v_args:
            return lambda tree, children: method(Tree(name, children))
        return reducer
