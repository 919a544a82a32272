"""The code of guards. Most stand in the `if` that tests them.

One that a choice asks ahead gets a function, whose verdict the parser remembers, so that
it doesn't run again when the parser comes to it.
"""

from __future__ import annotations

import ast
from collections.abc import Mapping

from ..grammar.actions import read_action
from ..grammar.guards import GUARD_NAMES
from ..ir.steps import Guard, Routines, Var, walk
from ..rewriting.verdicts import asked_ahead
from .code import Attribute, Constant, Expr, Global, Local, Method, Snippet
from .names import Namespace, identifier
from .values import filled_in


class GuardCode:
    def __init__(self, routines: Routines, namespace: Namespace) -> None:
        steps = (step for routine in routines.values() for step in walk(routine.steps))
        self._guards = {step.name: step for step in steps if isinstance(step, Guard)}
        remembered = asked_ahead(routines)
        self._functions = {
            name: namespace.claim(f"guard_of_{identifier(name)}")
            for name in self._guards
            if name in remembered
        }

    def key(self, guard: Guard) -> Expr:
        """What the module notes the guard's verdicts under."""
        function = self._functions.get(guard.name)
        return Global(function) if function else Constant(guard.name)

    def check(self, guard: Guard, held: Mapping[Var, Expr]) -> Expr:
        """That the guard holds, given what the variables hold."""
        args = tuple(held[arg] for arg in guard.args)
        if guard.name in self._functions:
            return Method("ask", (self.key(guard), *args))
        return Method("holds", (self.key(guard), _expression(guard, args)))

    def functions_of(self, rule: str) -> list[tuple[Guard, str]]:
        guards = ((self._guards[name], f) for name, f in self._functions.items())
        return [(guard, function) for guard, function in guards if guard.rule == rule]

    def function(self, guard: Guard) -> tuple[list[Local], Expr]:
        """The parameters that its function has after the parser, and what it returns."""
        parameters = []
        for label, var in zip(guard.labels, guard.args, strict=True):
            name = label
            while name == "p" or (name != label and name in guard.labels):
                name += "_"
            parameters.append(Local(label, var.type, label=True, name=name))
        return parameters, _expression(guard, tuple(parameters))


def _expression(guard: Guard, args: tuple[Expr, ...]) -> Snippet:
    test = read_action(guard.written.test.code)
    values = dict(zip(guard.labels, args, strict=True))
    for name in sorted(GUARD_NAMES.intersection(test.uses)):
        values.setdefault(name, Attribute(name))
    if test.keeps_its_text(values) or not all(isinstance(arg, Local) for arg in args):
        return Snippet((test.code,), tuple(values), tuple(values.values()), alone=True)
    # A tuple or a generator may be written without brackets.
    is_argument = not isinstance(
        ast.parse(f"(\n{test.code}\n)", mode="eval").body, ast.Tuple | ast.GeneratorExp
    )
    return Snippet(filled_in(test, values, set()), is_argument=is_argument)
