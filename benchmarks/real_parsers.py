"""The two sides of a row, and what each does in a process of its own.

A side is a function that builds a `Parser`. It imports its library itself, so that a
process holds the objects of one side only.
"""

import gc
import hashlib
import importlib.util
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter


@dataclass
class Parser:
    """`rejection` is what `parse` raises for a text that it doesn't accept."""

    parse: Callable
    rejection: type | tuple[type, ...]


def generated_module(path):
    spec = importlib.util.spec_from_file_location("generated_parser", path)
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return Parser(module.parse, module.ParseError)


def lark_lalr(grammar, start, indentation, cache):
    import lark
    from lark.indenter import PythonIndenter

    parser = lark.Lark.open(
        str(grammar),
        parser="lalr",
        start=start,
        postlex=PythonIndenter() if indentation else None,
        maybe_placeholders=False,
        cache=str(cache),
    )
    return Parser(parser.parse, lark.LarkError)


def lark_with_all_tokens(rules):
    """It starts at the first rule."""
    import lark

    start = rules.split(":")[0].strip()
    options = {"parser": "lalr", "lexer": "basic", "keep_all_tokens": True}
    return Parser(lark.Lark(rules, start=start, **options).parse, lark.LarkError)


def javalang():
    from javalang.parse import parse
    from javalang.parser import JavaParserBaseException
    from javalang.tokenizer import LexerError

    return Parser(parse, (JavaParserBaseException, LexerError))


def sqlglot():
    import sqlglot.parser

    if not sqlglot.parser.__file__.endswith(".py"):
        raise ImportError("sqlglot is compiled here, and the row is for pure Python")
    return Parser(sqlglot.Dialect().parse, sqlglot.errors.SqlglotError)


def tinycss2():
    """tinycss2 leaves a block as tokens until asked, and returns errors as nodes."""
    import tinycss2

    options = {"skip_comments": True, "skip_whitespace": True}
    holding_rules = ("media", "supports", "keyframes")

    def parse_blocks(nodes):
        for node in nodes:
            if node.type == "error":
                raise ValueError(node.message)
            if node.type == "declaration" or node.content is None:
                continue
            if node.type == "at-rule" and node.lower_at_keyword.endswith(holding_rules):
                inner = tinycss2.parse_rule_list(node.content, **options)
            else:
                inner = tinycss2.parse_declaration_list(node.content, **options)
            node.content = parse_blocks(inner)
        return nodes

    def parse(text):
        return parse_blocks(tinycss2.parse_stylesheet(text, **options))

    return Parser(parse, ValueError)


def pycparser():
    from pycparser.c_parser import CParser, ParseError

    return Parser(CParser().parse, ParseError)


def tomllib():
    import tomllib

    return Parser(tomllib.loads, tomllib.TOMLDecodeError)


def accepted(parser, texts):
    """For each text, whether the parser accepts it."""
    verdicts = []
    for text in texts:
        try:
            parser.parse(text)
            verdicts.append(True)
        except parser.rejection:
            verdicts.append(False)
    return verdicts


def digests(parser, texts):
    """For each text, a digest of descant's result, or None if it is rejected."""
    found = []
    for text in texts:
        try:
            found.append(_digest(parser.parse(text)))
        except parser.rejection:
            found.append(None)
    return found


def _digest(result):
    """Covers a tree's shape and rules, and its tokens' kinds, texts and spans."""
    digest, pending = hashlib.sha256(), [result]
    while pending:
        part = pending.pop()
        if hasattr(part, "children"):
            facts = (part.rule, len(part.children))
            pending += part.children
        elif hasattr(part, "kind"):
            facts = (part.kind, part.text, part.span)
        else:
            facts = part
        digest.update(ascii(facts).encode())
    return digest.hexdigest()


def milliseconds(parser, texts):
    """Processor time to parse each text once, with garbage collection on."""
    gc.collect()
    began = time.process_time()
    for text in texts:
        parser.parse(text)
    return (time.process_time() - began) * 1000


def parse_and_read(parse, text, text_of):
    """Asks for every node's children and every token's text, as most programs will."""
    tree = parse(text)
    pending, node_type = [tree], type(tree)
    while pending:
        part = pending.pop()
        if type(part) is node_type:
            pending += part.children
        else:
            text_of(part)
    return tree


def milliseconds_to_read(attribute, parser, texts):
    """As `milliseconds`, and reading each tree, whose tokens' text is this attribute."""
    trees = []  # so that freeing them isn't timed

    def job(text):
        trees.append(parse_and_read(parser.parse, text, attrgetter(attribute)))

    return milliseconds(Parser(job, parser.rejection), texts)


def perform(task, side, texts):
    """Builds the side's parser, and then does one of the tasks above with it."""
    sys.setrecursionlimit(20_000)  # Real files can nest over 1,000 rules deep.
    return task(side(), texts)
