"""What `--api lark` needs to know of a grammar, beyond its rules."""

from __future__ import annotations

from ...grammar.model import Alias, LarkFacts, TokenRef
from .loading import Definitions
from .rules import Drafts
from .terminals import Terminals
from .type_names import type_names


def lark_facts(
    definitions: Definitions, terminals: Terminals, drafts: Drafts
) -> LarkFacts:
    """Its tokens are keys of the table of terminals, until `with_tokens` spells them."""
    main = definitions.main
    names = {name for name, rule in drafts.rules.items() if not rule.splice}
    names -= drafts.node_names.keys()
    names.update(drafts.node_names.values())
    for rule in drafts.rules.values():
        results = (alternative.result for alternative in rule.alternatives)
        names.update(result.name for result in results if isinstance(result, Alias))
    own = {
        name
        for name, symbol in main.symbols.items()
        if symbol.position.source is main.source
    }
    types = type_names(definitions, terminals)
    return LarkFacts(
        token_types=tuple((TokenRef(key), name) for key, name in types.items()),
        plain_names=frozenset(names - own),
    )
