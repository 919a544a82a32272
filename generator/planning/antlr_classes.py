"""The lexer, parser and context classes of `--api antlr`, which `antlr.py.jinja` spells."""

from __future__ import annotations

import keyword
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from ..grammar.antlr_interface import Accessor, AntlrInterface, Context, ElementLabel
from .code import Annotation, Code, Constant, Expr, Global, Support

# Beside Python's keywords, ANTLR 4.13 puts an underscore after these names.
_RESERVED = frozenset(
    [
        "abs",
        "all",
        "any",
        "apply",
        "bin",
        "bool",
        "buffer",
        "bytearray",
        "callable",
        "chr",
        "classmethod",
        "coerce",
        "compile",
        "complex",
        "delattr",
        "dict",
        "dir",
        "divmod",
        "enumerate",
        "eval",
        "execfile",
        "file",
        "filter",
        "float",
        "format",
        "frozenset",
        "getattr",
        "globals",
        "hasattr",
        "hash",
        "help",
        "hex",
        "id",
        "input",
        "int",
        "intern",
        "isinstance",
        "issubclass",
        "iter",
        "len",
        "list",
        "locals",
        "map",
        "max",
        "memoryview",
        "min",
        "next",
        "object",
        "oct",
        "open",
        "ord",
        "parserRule",
        "pow",
        "print",
        "property",
        "range",
        "raw_input",
        "reduce",
        "reload",
        "repr",
        "reset",
        "reversed",
        "round",
        "rule",
        "set",
        "setattr",
        "slice",
        "sorted",
        "state",
        "staticmethod",
        "str",
        "sum",
        "super",
        "tuple",
        "type",
        "unichr",
        "unicode",
        "vars",
        "zip",
    ]
)
# Every context has these, and in ANTLR they hide an accessor of the same name.
_CONTEXT_FIELDS = {
    "children",
    "exception",
    "parentCtx",
    "parser",
    "start",
    "stop",
    "accept",
}
# An accessor or a label may replace this method, so its type has to fit any other.
_CONTEXT_METHODS = {"depth", "isEmpty", "toString"}
# ParseTreeListener and ParseTreeVisitor have methods that end in these.
_INHERITED_TITLES = {"EveryRule", "Terminal", "ErrorNode"}

_ANY = Annotation("Any")
_NONE = Annotation("None")


@dataclass(frozen=True)
class ClassMember:
    """With no `value`, it is only declared."""

    name: str
    annotation: Annotation
    value: Expr | None


@dataclass(frozen=True)
class ContextClass:
    """`base` is None for a rule's own class. `labels` are those that parsing sets."""

    name: str
    label: str | None
    base: str | None
    members: list[ClassMember]
    labels: frozenset[str]
    lists: list[str]


@dataclass(frozen=True)
class RuleMethod:
    """The first of `contexts` is the rule's own."""

    rule: str
    name: str
    function: str
    contexts: list[ContextClass]


@dataclass(frozen=True)
class Callback:
    """For `enterSum`, `exitSum` and `visitSum`, the title is `Sum`."""

    title: str
    context: Annotation
    is_visited: bool


@dataclass(frozen=True)
class AntlrClasses(Code):
    """`first_of_parser` is the first token type that the lexer doesn't know."""

    interface: AntlrInterface
    lexer: str
    parser: str
    listener: str
    visitor: str
    exports: list[str]
    token_types: list[str]
    first_of_parser: str | None
    lexer_constants: dict[str, int]
    lexer_rules: list[str]
    rules: list[RuleMethod]
    callbacks: list[Callback]

    @property
    def names(self) -> list[str]:
        return [self.lexer, self.parser, self.listener, self.visitor, "TokenTypes"]


def python_name(name: str) -> str:
    return f"{name}_" if name in _RESERVED or keyword.iskeyword(name) else name


def plan_classes(
    interface: AntlrInterface, functions: Mapping[str, str], public: Iterable[str]
) -> AntlrClasses:
    types = interface.token_types
    unnamed = [f"T__{n}" for n, token in enumerate(types) if not token.name]
    constants = unnamed + [python_name(token.name) for token in types if token.name]
    of_parser = (c for c, t in zip(constants, types, strict=True) if not t.is_in_lexer)
    numbered = [
        *list(enumerate(interface.channels))[2:],
        *list(enumerate(interface.modes))[1:],
    ]
    contexts = _Contexts(interface)
    rules: dict[str, RuleMethod] = {}
    for context in interface.contexts:
        rule = context.rule
        rules.setdefault(rule, RuleMethod(rule, python_name(rule), functions[rule], []))
        rules[rule].contexts.append(contexts.plan(context))
    lexer, parser = python_name(interface.lexer), python_name(interface.parser)
    listener, visitor = f"{interface.prefix}Listener", f"{interface.prefix}Visitor"
    return AntlrClasses(
        interface,
        lexer,
        parser,
        listener,
        visitor,
        exports=sorted([*public, lexer, parser, listener, visitor]),
        token_types=constants,
        first_of_parser=next(of_parser, None),
        lexer_constants={python_name(name): number for number, name in numbered},
        lexer_rules=[*unnamed, *interface.lexer_rules],
        rules=list(rules.values()),
        callbacks=[
            contexts.callback(c) for c in interface.contexts if c.has_alternatives
        ],
    )


class _Contexts:
    def __init__(self, interface: AntlrInterface) -> None:
        self.parser = python_name(interface.parser)
        self.of_rule = {c.rule: c for c in interface.contexts if not c.label}

    def plan(self, context: Context) -> ContextClass:
        labels = [
            label
            for label in context.labels
            if label.name == "start" or label.name not in _CONTEXT_FIELDS
        ]
        members = [
            ClassMember(python_name(v), _ANY, Constant(None)) for v in context.variables
        ]
        members += map(self.label, labels)
        members += map(self.accessor, context.accessors)
        return ContextClass(
            f"{context.title}Context",
            context.label,
            f"{self.of_rule[context.rule].title}Context" if context.label else None,
            list(_compatible(members)),
            frozenset(label.name for label in labels),
            [python_name(label.name) for label in labels if label.is_list],
        )

    def callback(self, context: Context) -> Callback:
        title = context.title
        annotation = _ANY if title in _INHERITED_TITLES else self.type_of(context)
        return Callback(title, annotation, is_visited=title != "Children")

    def type_of(self, context: Context) -> Annotation:
        return Annotation(f"{self.parser}.{context.title}Context")

    def label(self, label: ElementLabel) -> ClassMember:
        types = [self.type_of(self.of_rule[rule]) for rule in label.rules]
        if label.has_tokens:
            types.append(Annotation("CommonToken", from_support=True))
        name, item = python_name(label.name), Annotation(parts=tuple(types))
        if label.is_list:
            return ClassMember(name, Annotation("list", (item,)), None)
        if label.is_optional:
            return ClassMember(name, Annotation(parts=(item, _NONE)), Constant(None))
        return ClassMember(name, item, Support("no_value"))

    def accessor(self, accessor: Accessor) -> ClassMember:
        name = python_name(accessor.symbol)
        argument: Expr
        if accessor.is_rule:
            item = self.type_of(self.of_rule[accessor.symbol])
            sort, argument = "rule", Constant(accessor.symbol)
        else:
            item = Annotation("TerminalNode", from_support=True)
            sort, argument = "token", Global(f"TokenTypes.{name}")
        if accessor.is_repeated:
            value = Support(f"{sort}_children", (argument,))
            return ClassMember(name, Annotation("ManyChildren", (item,)), value)
        if accessor.is_optional:
            item = Annotation(parts=(item, _NONE))
        value = Support(f"{sort}_child", (argument,))
        return ClassMember(name, Annotation("OneChild", (item,)), value)


def _compatible(members: list[ClassMember]) -> Iterator[ClassMember]:
    """With those of every context. Of two with one name, the first."""
    taken = set(_CONTEXT_FIELDS)
    for member in members:
        if member.name in _CONTEXT_METHODS:
            member = ClassMember(member.name, _ANY, member.value)
        if member.name not in taken:
            taken.add(member.name)
            yield member
