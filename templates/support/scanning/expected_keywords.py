"""Under `%contextual`, a keyword is looked up whether or not a name may come instead.

The generator lists only keywords for which the longest match decides, as no priority
can, and which win every tie.
"""

from __future__ import annotations

import re
from functools import cache

from ..tables import LONGEST_KEYWORD, PATTERNS
from .keywords import all_keywords, keyword_or
from .token_sets import Candidate, TokenSet, kinds_starting_with
from .token_sets import contested_by as contested_without_keywords
from .token_sets import winner as winner_without_keywords
from .words import splits_word

WORD = re.compile(r"\w*")


@cache
def every_token() -> TokenSet:
    return TokenSet({*PATTERNS, *all_keywords().values()})


def contested_by(candidate: Candidate, char: str) -> set[str]:
    """Any keyword that starts with this character may beat the candidate."""
    return contested_without_keywords(candidate, char) | keywords_at(char.lower())


@cache
def keywords_at(initial: str) -> set[str]:
    return {kind for word, kind in all_keywords().items() if word[0].lower() == initial}


def winner(
    tokens: TokenSet,
    first: Candidate,
    text: str,
    start: int,
    end: int,
    allowed: frozenset[str],
) -> tuple[str, int]:
    """As `winner_without_keywords`, unless an allowed keyword is at least as long."""
    kind, end = winner_without_keywords(tokens, first, text, start, end, allowed)
    return keyword_at(text, start, end, allowed) or (kind, end)


def keyword_at(
    text: str, start: int, end: int, allowed: frozenset[str]
) -> tuple[str, int] | None:
    """The kind and end of an allowed keyword that reaches at least to `end`."""
    word = WORD.match(text, start, start + LONGEST_KEYWORD + 1)
    assert word
    # Only the longest keyword here can match, since a shorter one would split it.
    word_end = keyword_end = word.end()
    while keyword_end >= end:
        keyword = keyword_or("", text[start:keyword_end])
        if not keyword:
            keyword_end -= 1
        elif keyword not in allowed:
            break
        elif keyword_end == word_end:
            return keyword, keyword_end
        elif splits_word(kinds_starting_with(text[start]), text, start, keyword_end):
            break
        else:
            return keyword, keyword_end
    return None
