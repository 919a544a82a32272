"""What the rule functions read characters with, and how they make nodes."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from ..errors.source import Source
from ..errors.syntax import Mismatch
from ..tables import Child
from ..trees.nodes import Node
from ..trees.tokens import Token

# The kind of every token. No rule has this name.
TEXT = "#text"

# How far a guess may look. This keeps the time linear, wherever guesses overlap.
FURTHEST_LOOK = 256

# Filling in the slots is quicker than a call of the class, which would run __init__.
new_token = partial(object.__new__, Token)
new_node = partial(object.__new__, Node)


class Matchers(dict[str, Callable[..., Any]]):
    """The `match` method of each regex, which is compiled when it is first needed."""

    def __missing__(self, pattern: str) -> Callable[..., Any]:
        match = self[pattern] = re.compile(pattern, re.ASCII).match
        return match


MATCHERS = Matchers()


class Parser:
    """A place in the text. `char` is the next character, or "" at the end."""

    __slots__ = ("char", "offset", "source", "text")

    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = text = source.text
        self.offset = 0
        self.char = text[:1]

    def advance(self) -> None:
        """Move past the next character, which has been tested."""
        self.offset = end = self.offset + 1
        self.char = self.text[end : end + 1]

    def expect(self, literal: str) -> None:
        if not self.text.startswith(literal, self.offset):
            raise Mismatch
        self.offset = end = self.offset + len(literal)
        self.char = self.text[end : end + 1]

    def match(self, pattern: str) -> None:
        match = MATCHERS[pattern](self.text, self.offset)
        if match is None:
            raise Mismatch
        self.offset = end = match.end()
        self.char = self.text[end : end + 1]

    def sees(self, pattern: str) -> Any:
        """Whether the text goes on like this. Nothing is read."""
        return MATCHERS[pattern](self.text, self.offset, self.offset + FURTHEST_LOOK)

    def leaf(self, rule: str, pattern: str) -> Node:
        """Read the pattern, as a node that has no nodes in it."""
        text, start = self.text, self.offset
        match = MATCHERS[pattern](text, start)
        if match is None:
            raise Mismatch
        end = match.end()
        if end == start:
            return self.empty(rule, start)
        self.offset = end
        self.char = text[end : end + 1]
        token = new_token()
        token.kind = TEXT
        token.text = text[start:end]
        token.start = start
        token.source = self.source
        node = new_node()
        node.rule = rule
        node.children = [token]
        node._span = start, end
        return node

    def take(self, rule: str) -> Node:
        """Read the next character, which has been tested, as a node."""
        token = new_token()
        token.kind = TEXT
        token.text = self.char
        token.start = start = self.offset
        token.source = self.source
        self.offset = end = start + 1
        self.char = self.text[end : end + 1]
        node = new_node()
        node.rule = rule
        node.children = [token]
        node._span = start, end
        return node

    def node(self, rule: str, start: int, nodes: list[Node]) -> Node:
        """A node from `start` to here, with a token in each gap among the `nodes`."""
        children: list[Child] = []
        done, end = start, self.offset
        for node in nodes:
            before, after = node._span or node.span
            if done < before:
                children.append(self.token(done, before))
            children.append(node)
            done = after
        if done < end:
            children.append(self.token(done, end))
        elif not nodes:
            return self.empty(rule, end)
        node = new_node()
        node.rule = rule
        node.children = children
        node._span = start, end
        return node

    def token(self, start: int, end: int) -> Token:
        token = new_token()
        token.kind = TEXT
        token.text = self.text[start:end]
        token.start = start
        token.source = self.source
        return token

    def empty(self, rule: str, offset: int) -> Node:
        return Node(rule, [], (offset, offset))

    def move_to_front(self, nodes: list[Node], start: int) -> None:
        """The last of the nodes is empty, and belongs before a left-recursive call."""
        nodes.insert(0, nodes.pop())
        for node in nodes[0].walk():
            node.span = start, start

    def capture(self, rule: str, pattern: str, rules: tuple[str, ...]) -> Node:
        """Read the pattern, as a node that has a node for each group that matched.

        `rules` has the rule of each group. No group is inside another.
        """
        text, source, start = self.text, self.source, self.offset
        match = MATCHERS[pattern](text, start)
        if match is None:
            raise Mismatch
        children: list[Child] = []
        done, number, last = start, 0, match.lastindex
        for piece in match.groups() if last else ():
            number += 1
            if piece is None:
                continue
            before = match.start(number)
            if done < before:
                token = new_token()
                token.kind = TEXT
                token.text = text[done:before]
                token.start = done
                token.source = source
                children.append(token)
            if piece:
                token = new_token()
                token.kind = TEXT
                token.text = piece
                token.start = before
                token.source = source
                node = new_node()
                node.rule = rules[number - 1]
                node.children = [token]
                node._span = None
            else:
                node = self.empty(rules[number - 1], before)
            children.append(node)
            done = before + len(piece)
            if number == last:
                break
        self.offset = end = match.end()
        self.char = text[end : end + 1]
        if done < end:
            children.append(self.token(done, end))
        elif not children:
            return self.empty(rule, end)
        node = new_node()
        node.rule = rule
        node.children = children
        node._span = start, end
        return node

    def capture_nested(self, rule: str, pattern: str, groups: tuple[Any, ...]) -> Node:
        """As `capture`. Each of `groups` is its number, its rule, and the groups in it."""
        match = MATCHERS[pattern](self.text, self.offset)
        if match is None:
            raise Mismatch
        node = self.group_node(match, 0, rule, groups)
        self.char = self.text[self.offset : self.offset + 1]
        return node

    def group_node(
        self, match: Any, number: int, rule: str, groups: tuple[Any, ...]
    ) -> Node:
        nodes = []
        for inner, name, inside in groups:
            if match.start(inner) >= 0:
                nodes.append(self.group_node(match, inner, name, inside))
        start, self.offset = match.span(number)
        return self.node(rule, start, nodes)
