"""A function for each rule, in the shape of the rule.

`parse_x` gives the node of a rule. Where an inlined rule is no regex, its callers use
`read_x`, which gives the nodes in it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, takewhile

from ...grammar.model import Grammar
from ...grammar.notation import Printer, rule_name
from ...grammar.value_types import ANY
from ...regex import charsets
from ...regex.patterns import Chars, Pattern, Series, loop
from ...scannerless import terms
from ...scannerless.continuations import Continuation, Continuations
from ...scannerless.guesses import guess
from ...scannerless.stretches import Stretches
from ...scannerless.terms import (
    Alt,
    Blank,
    Call,
    Char,
    Close,
    Definition,
    Key,
    Rep,
    Seq,
    Term,
    ToFront,
    seq,
)
from ..code import (
    Annotation,
    Append,
    Assign,
    Attribute,
    Block,
    Break,
    Build,
    Case,
    CharIn,
    Constant,
    Expr,
    First,
    If,
    Invoke,
    Listing,
    Local,
    Method,
    Return,
    Row,
    Spread,
    Statement,
    Times,
    While,
    all_of,
    descend,
    negate,
)
from ..docstrings import rule_docstring, wrap
from ..functions import Function
from ..names import Namespace, identifier
from ..tables import as_code
from .spelling import CharacterTests, Regexes, node_groups, only_char, regex, set_name

_MANY_CHARACTERS = 16
_LONGEST_WORD = 64
_NODE = Annotation("Node")
_NODES = Annotation("list", (_NODE,))
_OFFSET = Attribute("offset")
_START = Local("start", ANY, name="start")
_CHILDREN = Local("nodes", ANY, name="nodes")
_BEGIN = Assign(_OFFSET, _START)


class Functions:
    """`guessing` has the rules in which a choice, or the end of a regex, is a guess."""

    def __init__(
        self, grammar: Grammar, network: Continuations, namespace: Namespace
    ) -> None:
        self.grammar = grammar
        self.network = network
        self.namespace = namespace
        self.stretches = Stretches(network)
        self.tests = CharacterTests(network, namespace)
        self.regexes = Regexes(namespace)
        self.guessing: set[str] = set()
        self.names = {Key(name): namespace.functions[name] for name in grammar.rule}
        self.readers: dict[Key, str] = {}  # of the inlined rules that functions call
        self._unwritten: list[Key] = []
        for key, definition in network.definitions.items():
            if key.nonempty and not definition.inlined:
                self.names[key] = namespace.claim(
                    f"read_nonempty_{identifier(key.name)}"
                )

    def reader(self, key: Key) -> str:
        if key not in self.readers:
            stem = "read_nonempty_" if key.nonempty else "read_"
            self.readers[key] = self.namespace.claim(stem + identifier(key.name))
            self._unwritten.append(key)
        return self.readers[key]

    def plan(self) -> list[Function]:
        definitions = self.network.definitions
        wholes = {key: _Body(self, definitions[key]).whole() for key in self.names}
        parts = {}
        for key in self._unwritten:
            parts[key] = _Body(self, definitions[key]).part()
        functions = []
        for name in (*self.grammar.rule, *self.grammar.token):
            for key in (Key(name), Key(name, nonempty=True)):
                builds = key in self.stretches.builders
                if key in parts and key in wholes:
                    call = Invoke(self.readers[key])
                    wholes[key] = _wrapped(name, call, builds)
                if key in wholes:
                    functions.append(
                        self._function(key, self.names[key], _NODE, wholes)
                    )
                if key in parts:
                    returns = _NODES if builds else Annotation("None")
                    functions.append(
                        self._function(key, self.readers[key], returns, parts)
                    )
        return functions

    def _function(
        self, key: Key, name: str, returns: Annotation, bodies: dict[Key, Block]
    ) -> Function:
        shown = rule_name(key.name, plain=True)
        if key.nonempty:
            doc = tuple(wrap(f"As {shown}, where it reads at least one character."))
        elif key.name not in self.grammar.rule:
            lines = Printer(plain=True).token(self.grammar.token[key.name]).split("\n")
            doc = tuple(piece for line in lines for piece in wrap(line, "    "))
        elif returns is _NODE:
            doc = rule_docstring(self.grammar.rule[key.name], is_inlined=False)
        else:
            doc = tuple(wrap(f"{shown}, as a part of another rule's node."))
        parameters = {"p": Annotation("Parser", from_support=True)}
        return Function(name, key.name, parameters, False, returns, doc, bodies[key])


def _wrapped(name: str, call: Invoke, builds: bool) -> Block:
    if builds:
        return _BEGIN, Return(Method("node", (Constant(name), _START, call)))
    node = Method("node", (Constant(name), _START, Listing(())))
    return _BEGIN, Assign(call, None), Return(node)


@dataclass(frozen=True)
class _Branch:
    """`known` has all that the next character can be, if the test shows that."""

    term: Term
    test: Expr | None
    known: int | None


class _Body:
    def __init__(self, functions: Functions, definition: Definition) -> None:
        self.functions = functions
        self.network = functions.network
        self.stretches = functions.stretches
        self.definition = definition
        self.name = definition.key.name
        self.end = self.network.returning[definition.key]
        self.has_list = False  # whether the type of the list of nodes is known yet

    def whole(self) -> Block:
        """The body of a function that gives a node."""
        if self.definition.closes:
            statements = self.read(self.definition.body, self.end, None)
            return _with_start(self.declared(statements, First(_CHILDREN)))
        return _with_start(self.finish(self.definition.body, None))

    def part(self) -> Block:
        """The body of a function that gives the nodes in an inlined rule, if it has any."""
        statements = self.read(self.definition.body, self.end, None)
        if self.definition.key not in self.stretches.builders:
            return statements
        return _with_start(self.declared(statements, _CHILDREN))

    def finish(self, term: Term, known: int | None) -> Block:
        """Reads all that is left of the rule, and returns its node."""
        rule = Constant(self.name)
        if self.is_tested(term, known):
            return (Return(Method("take", (rule,))),)
        if not self.stretches.builds(term):
            if not self.is_mostly_one(term) and (
                pattern := self.regex_for(term, self.end)
            ):
                return (Return(Method("leaf", (rule, self.regex(pattern)))),)
        elif self.hides_rules(term) and (pattern := self.regex_for(term, self.end)):
            return (Return(self.capture(pattern)),)
        if isinstance(term, Alt) and term is self.definition.body:
            block: list[Statement] = []
            for branch in self.branches(term, self.end, None):
                rest = self.finish(branch.term, branch.known)
                block += [If((Case(branch.test, rest),))] if branch.test else rest
            return tuple(block)
        statements = self.read(term, self.end, known)
        nodes = _only_appended(statements)
        if nodes and not any(isinstance(node, Spread) for node in nodes):
            span = Row((_START, _OFFSET))
            return (Return(Build("Node", (rule, Listing(nodes), span))),)
        if not self.stretches.builds(term):
            node = Method("node", (rule, _START, Listing(())))
            return *statements, Return(node)
        return self.declared(statements, Method("node", (rule, _START, _CHILDREN)))

    def declared(self, statements: Block, result: Expr) -> Block:
        """The statements and the return, with the list of nodes made where it is needed."""
        index = next(
            (i for i, s in enumerate(statements) if _CHILDREN in descend(s)), 0
        )
        rest = statements[index:]
        first = _only_appended(tuple(takewhile(lambda s: isinstance(s, Append), rest)))
        annotation = None if first or self.has_list else _NODES
        self.has_list = True
        made = Assign(Listing(first), _CHILDREN, annotation)
        return *statements[:index], made, *rest[len(first) :], Return(result)

    def regex(self, pattern: Pattern) -> Expr:
        return self.functions.regexes.argument(pattern, self.name)

    def capture(self, pattern: Pattern) -> Expr:
        groups = node_groups(pattern)
        arguments = Constant(self.name), self.regex(pattern)
        if any(inner for _, _, inner in groups):
            return Method("capture_nested", (*arguments, as_code(groups)))
        rules = tuple(rule for _, rule, _ in groups)
        return Method("capture", (*arguments, as_code(rules)))

    def is_mostly_one(self, term: Term) -> bool:
        """Whether it is like `plain / escape`, whose usual case is quicker without a regex."""
        if not isinstance(term, Alt) or term is not self.definition.body:
            return False
        first, *others = self.network.gathered(term.options)
        if not isinstance(first, Char) or charsets.size(first.chars) < _MANY_CHARACTERS:
            return False
        mask = self.network.first_of(first)
        return not any(o.nullable or self.network.first_of(o) & mask for o in others)

    def hides_rules(self, term: Term) -> bool:
        """Whether its nodes lie in inlined rules, whose calls one regex would save."""
        definitions = self.network.definitions
        return any(
            definitions[key].inlined and key in self.stretches.builders
            for key in terms.callees(term)
        )

    def is_tested(self, term: Term, known: int | None) -> bool:
        """Whether it is one character, and the next is known to be such a one."""
        if not isinstance(term, Char) or known is None:
            return False
        return not known & ~self.network.first_of(term)

    def regex_for(self, term: Term, after: Continuation) -> Pattern | None:
        definition = self.definition
        if term is definition.body and definition.inlined:
            term = Call(definition.key, term.nullable)  # whose regex may have a name
        stretch = self.stretches.stretch(term, after)
        if stretch and stretch.is_guess:
            self.functions.guessing.add(self.name)
        return stretch.pattern if stretch else None

    def read(self, term: Term, after: Continuation, known: int | None) -> Block:
        if term is terms.EMPTY:
            return ()
        if self.is_tested(term, known):
            return (Assign(Method("advance"), None),)
        if not self.stretches.builds(term) and (pattern := self.regex_for(term, after)):
            if literal := _literal_of(pattern):
                return (Assign(Method("expect", (Constant(literal),)), None),)
            return (Assign(Method("match", (self.regex(pattern),)), None),)
        match term:
            case Seq():
                return self.sequence(term, after, known)
            case Alt():
                return self.choice(term, after, known)
            case Rep():
                return self.repeat(term, after, known)
            case Call(key):
                return (self.call(key),)
            case Close(name):
                node = Method("node", (Constant(name), _START, _CHILDREN))
                return (Assign(Listing((node,)), _CHILDREN),)
            case Blank():
                return (Append((_blank(term),), _CHILDREN),)
        assert isinstance(term, ToFront)
        return (Assign(Method("move_to_front", (_CHILDREN, _START)), None),)

    def choice(
        self,
        term: Alt,
        after: Continuation,
        known: int | None,
        exits: int | None = None,
    ) -> Block:
        """With `exits`, it is all of a loop, which those characters can follow. A
        character that only one of its options can read is then read with all like it.
        """
        cases = []
        block: Block = ()
        branches = list(self.branches(term, after, known))
        for branch in branches:
            block = self.read(branch.term, after, branch.known)
            if exits is not None and isinstance(branch.term, Char):
                rivals = exits
                for other in branches:
                    if other is not branch:
                        rivals |= self.network.first_of(other.term)
                if not rivals & self.network.first_of(branch.term):
                    run = regex(loop(Chars(branch.term.chars), 1, None))
                    block = (Assign(Method("match", (run,)), None),)
            if branch.test:
                cases.append(Case(branch.test, block))
        return (If(tuple(cases), block),) if cases else block

    def call(self, key: Key) -> Statement:
        if not self.network.definitions[key].inlined:
            return Append((Invoke(self.functions.names[key]),), _CHILDREN)
        call = Invoke(self.functions.reader(key))
        if key in self.stretches.builders:
            return Append((Spread(call),), _CHILDREN)
        return Assign(call, None)

    def sequence(self, term: Seq, after: Continuation, known: int | None) -> Block:
        """Adjacent items that build nothing are one regex, if they can be."""
        pieces: list[tuple[Term, Continuation]] = []
        for builds, group in groupby(reversed(term.items), self.stretches.builds):
            run = list(group)[::-1]
            whole = seq(run)
            if builds:
                parts = run
            elif len(run) < len(term.items) and self.stretches.stretch(whole, after):
                parts = [whole]
            else:
                parts = list(_with_words(run))
                if len(parts) == 1:  # which has just failed to be a regex
                    parts = run
            for part in reversed(parts):
                pieces.append((part, after))
                after = self.network.then(part, after)
        block: list[Statement] = []
        for part, rest in reversed(pieces):
            block += self.read(part, rest, known)
            known = None
        return tuple(block)

    def repeat(self, term: Rep, after: Continuation, known: int | None) -> Block:
        item, least, most = term.item, term.least, term.most
        again = self.network.after_a_turn(term, after)
        block: Block = ()
        if least == 1:
            block = self.read(item, again, known)
        elif least:
            block = (Times(least, self.read(item, again, None)),)
        if most == least:
            return block
        branch = self.branch(item, again, [after])
        assert branch.test
        if most is None and isinstance(item, Alt):
            turn = self.choice(
                item, again, branch.known, exits=self.network.first(after)
            )
        else:
            turn = self.read(item, again, branch.known)
        if most is None:
            return *block, While(branch.test, turn)
        if most - least == 1:
            return *block, If((Case(branch.test, turn),))
        stop = If((Case(negate(branch.test), (Break(),)),))
        return *block, Times(most - least, (stop, *turn))

    def branches(
        self, choice: Alt, after: Continuation, known: int | None
    ) -> Iterator[_Branch]:
        options = self.network.gathered(choice.options)
        starts = [self.network.then(option, after) for option in options]
        for index, option in enumerate(options[:-1]):
            branch = self.branch(option, after, starts[index + 1 :])
            if known is not None and branch.known and isinstance(branch.test, CharIn):
                known &= ~branch.known
            yield branch
        yield _Branch(options[-1], None, known)

    def branch(
        self, term: Term, after: Continuation, others: list[Continuation]
    ) -> _Branch:
        network = self.network
        ours = network.first(network.then(term, after)) & ~network.usual_end
        theirs = 0
        for other in others:
            theirs |= network.first(other) & ~network.usual_end
        rivals = [other for other in others if network.first(other) & ours]
        pattern = None
        if rivals:
            self.functions.guessing.add(self.name)
            pattern = guess(self.stretches, term, after, rivals)
        test, known = self.functions.tests.between(ours, theirs, self.stem(term, ours))
        if pattern is None:
            return _Branch(term, test, known)
        sees = Method("sees", (self.regex(pattern),))
        if isinstance(test, CharIn) and known:
            return _Branch(term, all_of(test, sees), ours)
        return _Branch(term, sees, ours)

    def stem(self, term: Term, mask: int) -> str:
        """A set is named after the rule whose FIRST set it is, or else after this rule."""
        for key in (*terms.corners(term), self.definition.key):
            if self.network.first_of(self.network.definitions[key].body) == mask:
                return set_name(key.name, is_first=True)
        return set_name(self.name, is_first=False)


def _with_words(items: list[Term]) -> Iterator[Term]:
    """The items, with each run of single characters as words that a regex can hold."""
    for is_char, group in groupby(items, lambda item: isinstance(item, Char)):
        run = list(group)
        if is_char:
            for first in range(0, len(run), _LONGEST_WORD):
                yield seq(run[first : first + _LONGEST_WORD])
        else:
            yield from run


def _literal_of(pattern: Pattern) -> str:
    items = pattern.items if isinstance(pattern, Series) else (pattern,)
    chars = [only_char(item.chars) if isinstance(item, Chars) else "" for item in items]
    return "".join(chars) if all(chars) else ""


def _blank(blank: Blank) -> Expr:
    if not blank.inner:
        return Method("empty", (Constant(blank.name), _OFFSET))
    inner = Listing(tuple(map(_blank, blank.inner)))
    return Method("node", (Constant(blank.name), _OFFSET, inner))


def _only_appended(statements: Block) -> tuple[Expr, ...]:
    """What the statements append, if they do nothing else."""
    appends = [s for s in statements if isinstance(s, Append)]
    if len(appends) < len(statements):
        return ()
    return tuple(item for append in appends for item in append.items)


def _with_start(block: Block) -> Block:
    return (_BEGIN, *block) if _START in descend(*block) else block
