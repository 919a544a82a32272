"""`%soft`: these keywords are also accepted where a name is wanted."""

from __future__ import annotations

from ..errors.syntax import Mismatch
from ..tables import SOFT_KEYWORDS
from ..trees.tokens import Token
from . import listed


class TokenReader(listed.TokenReader):
    def expect(self, kind: str) -> Token:
        """The next token, which must be of this kind, or a soft keyword that can be."""
        token = self.tokens[self.index]
        if self.kind != kind:
            if SOFT_KEYWORDS.get(self.kind) != kind:
                raise Mismatch
            token = type(token)(kind, token.text, token.start, token.source)
        self.index += 1
        self.kind = self.tokens[self.index].kind
        return token

    def skip(self, kind: str) -> None:
        """Move past the next token, which `expect` must allow."""
        if self.kind != kind and SOFT_KEYWORDS.get(self.kind) != kind:
            raise Mismatch
        self.index += 1
        self.kind = self.tokens[self.index].kind
