"""An explanation as one HTML page that fetches nothing and runs no script."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath

from .. import pipeline
from ..codegen.jinja import environment
from ..grammar.notation import Printer, visible
from ..grammar.properties import calls
from ..ir.steps import Call, Guard, Restriction
from ..options import Options
from ..pipeline import Analysis
from .diagrams import Diagrams
from .explanation import Explanation
from .symbols import Spelling, is_empty

_WIDEST_GRID = 24  # tokens; a wider table lists its entries


def page(
    explanation: Explanation, analysis: Analysis, spelling: Spelling, options: Options
) -> str:
    """`analysis` is of the grammar as it was read, which a scannerless one's tables aren't."""
    grammar = analysis.grammar
    tokens = {
        kind: token
        for kind, token in analysis.vocabulary.tokens.items()
        if kind in grammar.token and not analysis.vocabulary.literal(kind)
    }
    rule_ids, token_ids = _ids("rule", grammar.rule), _ids("token", tokens)
    users: dict[str, dict[str, None]] = {name: {} for name in grammar.rule}
    for caller, callees in calls(grammar).items():
        for callee in set(callees) - {caller}:
            users[callee][caller] = None
    html = environment().overlay(autoescape=True)
    return html.get_template("explain/page.html.jinja").render(
        title=visible(PurePath(grammar.position.source.name).name),
        explanation=explanation,
        grammar=grammar,
        conflicts=analysis.conflicts,
        tokens=tokens,
        skipped=analysis.vocabulary.skipped,
        users=users,
        functions=_functions(analysis, options),
        rule_ids=rule_ids,
        token_ids=token_ids,
        spelling=spelling,
        printer=Printer(plain=True),
        diagrams=Diagrams(
            replace(spelling, vocabulary=analysis.vocabulary), rule_ids, token_ids
        ),
        widest_grid=_WIDEST_GRID,
        is_empty=is_empty,
        is_call=lambda symbol: isinstance(symbol, Call),
        is_restriction=lambda symbol: isinstance(symbol, Restriction | Guard),
    )


def _ids(prefix: str, names: Iterable[str]) -> dict[str, str]:
    """Distinct names get distinct ids, which need no escaping anywhere."""
    return {
        name: prefix + "-" + re.sub(r"\W", _code, name, flags=re.ASCII)
        for name in names
    }


def _code(char: re.Match[str]) -> str:
    return "-" if char[0] == " " else f".{ord(char[0]):x}."


def _functions(analysis: Analysis, options: Options) -> dict[str, str]:
    """The text of each rule's function and of the helpers that follow it."""
    if analysis.conflicts:
        return {}
    text = pipeline.render(analysis, options)
    lines = text.split("\n")
    rules = {function.name: function.rule for function in analysis.functions}
    found: dict[str, list[str]] = {}
    for node in ast.parse(text).body:
        if isinstance(node, ast.FunctionDef) and node.name in rules:
            source = "\n".join(lines[node.lineno - 1 : node.end_lineno])
            found.setdefault(rules[node.name], []).append(source)
    return {rule: "\n\n\n".join(sources) for rule, sources in found.items()}
