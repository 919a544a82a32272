"""From one statement a step to the code a person would write, with the same effects in
the same order.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from .code import (
    AnyOf,
    Append,
    Assign,
    Attribute,
    Block,
    Break,
    Build,
    Case,
    Code,
    Conditional,
    Constant,
    Continue,
    Fail,
    If,
    Invoke,
    Listing,
    Local,
    Method,
    OnlyChildOr,
    Return,
    Snippet,
    Statement,
    While,
    all_of,
    descend,
    in_blocks,
    negate,
    parts,
    swap,
    swap_all,
)

_SPAN_METHODS = ("span_from", "leading_span_from", "empty_span_at")


def tidy(block: Block) -> Block:
    block = _with_appends_hoisted(block)
    while True:
        mentions = Counter(code for code in descend(*block) if isinstance(code, Local))
        unused = [
            c
            for c in descend(*block)
            if isinstance(c, Assign) and _is_dead(c, mentions)
        ]
        if not unused:
            return _Tidier(mentions).block(block)
        block = _without(block, {statement.target for statement in unused})


def _with_appends_hoisted(block: Block) -> Block:
    """What every branch begins by adding to one list is added before the choice."""
    found: list[Statement] = []
    for statement in block:
        statement = in_blocks(statement, _with_appends_hoisted)
        while isinstance(statement, If) and (append := _common_append(statement)):
            found.append(append)
            statement = in_blocks(statement, _without_first_item)
        found.append(statement)
    return tuple(found)


def _common_append(choice: If) -> Append | None:
    bodies = [*(case.body for case in choice.cases), choice.otherwise]
    firsts = set()
    for body in bodies:
        match body:
            case (Append((Local() as item, *_), target), *_):
                firsts.add(Append((item,), target))
            case _:
                return None
    append, *others = firsts
    tested = descend(*(case.test for case in choice.cases))
    return None if others or append.target in tested else append


def _without_first_item(block: Block) -> Block:
    first = block[0]
    assert isinstance(first, Append)
    items = first.items[1:]
    return (Append(items, first.target), *block[1:]) if items else block[1:]


def _is_dead(assign: Assign, mentions: Counter[Local]) -> bool:
    """Planning can find that a span or a node isn't needed after all."""
    value = assign.value
    pure = isinstance(value, Attribute | Build | Listing) or _is_span(value)
    return pure and assign.target is not None and mentions[assign.target] == 1


def _is_span(value: Code | None) -> bool:
    return isinstance(value, Method) and value.name in _SPAN_METHODS


def _may_read(code: Code) -> bool:
    """Whether running the code may move the parser."""
    return any(isinstance(part, Method | Invoke | If | While) for part in descend(code))


def _without(block: Block, targets: set[Local | None]) -> Block:
    kept = (s for s in block if not (isinstance(s, Assign) and s.target in targets))
    return tuple(in_blocks(s, lambda inner: _without(inner, targets)) for s in kept)


class _Tidier:
    def __init__(self, mentions: Counter[Local]) -> None:
        self.mentions = mentions

    def block(self, block: Block) -> Block:
        found: list[Statement] = []
        for statement in block:
            for shaped in _reshape(in_blocks(statement, self.block)):
                shaped = self.sink_span(found, shaped)
                while found:
                    if joined := self.join(found[-1], shaped):
                        found.pop()
                    elif not (joined := self.inline(found, shaped)):
                        break
                    shaped = joined
                if not self.retarget(found, shaped):
                    found.append(shaped)
        return tuple(found)

    def sink_span(self, found: list[Statement], user: Statement) -> Statement:
        """A span that only one arm of a conditional needs is worked out in that arm."""
        is_conditional = isinstance(user, Assign) and any(
            isinstance(part, OnlyChildOr | Conditional) for part in descend(user)
        )
        if not is_conditional or _may_read(user):
            return user
        for index in reversed(range(len(found))):
            match found[index]:
                case Assign(Method() as value, Local() as span) if (
                    _is_span(value)
                    and self.mentions[span] == 2
                    and span in descend(user)
                ):
                    del found[index]
                    return swap(user, span, value)
                case Assign(Listing() as listing) if not _may_read(listing):
                    continue
            break
        return user

    def retarget(self, found: list[Statement], copy: Statement) -> bool:
        """`a = x; ...; b = a` becomes `b = x; ...`, if nothing between knows of `b`."""
        if not (isinstance(copy, Assign) and isinstance(copy.value, Local)):
            return False
        if self.mentions[copy.value] != 2:
            return False
        for index in reversed(range(len(found))):
            match found[index]:
                case Assign(value, target) if target is copy.value:
                    if isinstance(value, Invoke) and value.yields:
                        break
                    found[index] = Assign(value, copy.target)
                    return True
                case other if any(code is copy.target for code in descend(other)):
                    break
                case If() | While():
                    break
        return False

    def join(self, first: Statement, second: Statement) -> Statement | None:
        """One statement that does what two in a row do."""
        match first, second:
            case Append(items, target), Append(more, same) if same is target:
                return Append(items + more, target)
            case Assign(None, target), Assign(_, same) if same is target:
                return second
            case (
                Assign(Constant(None) as default, target),
                If((Case(test, (Assign(Method() | Invoke() as value, same),)),), ()),
            ) if (
                same is target
            ):
                return Assign(Conditional(test, value, default), target)
        return None

    def inline(self, found: list[Statement], user: Statement) -> Statement | None:
        """Moves the values of the last assignments to their only uses, which keep their order."""
        places = _early_uses(user)
        values: dict[Local, Code] = {}
        limit = len(places)
        while found:
            last = found[-1]
            if not (isinstance(last, Assign) and last.value and last.target):
                break
            place = places.get(last.target, limit)
            if self.mentions[last.target] != 2 or place >= limit:
                break
            if not _can_move(last.value, last.target, user):
                break
            values[last.target], limit = last.value, place
            found.pop()
        return swap_all(user, values) if values else None


def _can_move(value: Code, local: Local, into: Statement) -> bool:
    """Whether a value can be written at the place of its only use."""
    if isinstance(value, Invoke) and value.yields:
        return False  # what is yielded has no type, so it needs a variable that has one
    if isinstance(into, Assign | Return) and into.value is local:
        return True
    if isinstance(value, Snippet | Conditional | OnlyChildOr):
        return False
    if local.label and not isinstance(into, Append):
        return False
    return not (isinstance(into, Append | Assign) and into.target is local)


def _early_uses(statement: Statement) -> dict[Local, int]:
    """The variables that it reads before it does anything else, numbered in that order."""
    places: dict[Local, int] = {}
    if isinstance(statement, Assign | Append | Return):
        for code in _evaluation(statement):
            if isinstance(code, Local):
                places.setdefault(code, len(places))
            elif isinstance(
                code, Attribute | Method | Invoke | Snippet | Conditional | OnlyChildOr
            ):
                break
    return places


def _evaluation(code: Code) -> Iterator[Code]:
    """Code in the order it is evaluated, not looking into what may be skipped."""
    if not isinstance(code, Snippet | Conditional | OnlyChildOr):
        for part in parts(code):
            yield from _evaluation(part)
    yield code


def leaves(block: Block) -> bool:
    last = block[-1] if block else None
    if isinstance(last, If):
        return all(map(leaves, (last.otherwise, *(case.body for case in last.cases))))
    return isinstance(last, Return | Break | Continue | Fail)


def _breaks(block: Block) -> bool:
    """Whether the block can leave the loop that it is in."""
    return any(
        isinstance(statement, Break)
        or isinstance(statement, If)
        and any(map(_breaks, (statement.otherwise, *(c.body for c in statement.cases))))
        for statement in block
    )


def _reshape(statement: Statement) -> Block:
    match statement:
        case If((Case(test, ()),), otherwise) if otherwise:
            return (If((Case(negate(test), otherwise),)),)
        case If(cases, otherwise) if all(leaves(case.body) for case in cases):
            return (*(If((case,)) for case in cases), *otherwise)
        case If((*earlier, Case(test, (If((Case(inner, body),), ()),))), ()):
            return (If((*earlier, Case(all_of(test, inner), body))),)
        case If(cases, (If(more, otherwise),)):
            return (If(cases + more, otherwise),)
        case While(None, (If((Case(test, body),), after),)) if _ends_loop(after, body):
            return (*_reshape(While(test, body)), *after[:-1])
        case While(None, (If((Case(test, after),), ()), *rest)) if _ends_loop(
            after, tuple(rest)
        ):
            return (While(negate(test), tuple(rest)), *after[:-1])
        case While(loop_test, (*head, If((Case(test, body),), (*last, Break())))):
            leaving = If((Case(negate(test), (*last, Break())),))
            return (While(loop_test, (*head, leaving, *body)),)
    return (statement,)


def _ends_loop(after: Block, body: Block) -> bool:
    """Whether `after` leaves a loop, and what else it does can follow the loop."""
    if not after or not isinstance(after[-1], Break):
        return False
    if len(after) == 1:
        return True
    return not _breaks(after[:-1]) and not _breaks(body)


def join_cases(block: Block) -> Block:
    """Once variables have names, neighbouring cases that read the same become one."""
    found = []
    for statement in block:
        statement = in_blocks(statement, join_cases)
        if isinstance(statement, If):
            cases = [statement.cases[0]]
            for case in statement.cases[1:]:
                if _reads_alike(cases[-1].body, case.body):
                    cases[-1] = Case(AnyOf((cases[-1].test, case.test)), cases[-1].body)
                else:
                    cases.append(case)
            statement = If(tuple(cases), statement.otherwise)
        found.append(statement)
    return tuple(found)


def _reads_alike(first: object, second: object) -> bool:
    if isinstance(first, Local) and isinstance(second, Local):
        return first.name == second.name
    if isinstance(first, Code) and type(first) is type(second):
        first, second = tuple(vars(first).values()), tuple(vars(second).values())
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(_reads_alike, first, second))
    return first == second
