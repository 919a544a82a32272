"""What the commands after `->` in a lexer rule add up to."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ...diagnostics import GrammarError, error
from ...grammar.model import ModeChange, TokenRef
from . import parser as g4
from .files import File

_TAKES_ARGUMENT = {
    "skip": False,
    "more": False,
    "popMode": False,
    "type": True,
    "channel": True,
    "mode": True,
    "pushMode": True,
}


@dataclass(frozen=True)
class Effect:
    """At most one of `hidden`, `more` and `emits` is set. A hidden token that ANTLR
    doesn't skip has a `channel`, and is `hidden_as` the name of its type.
    """

    hidden: bool = False
    more: bool = False
    emits: TokenRef | None = None
    changes: tuple[ModeChange, ...] = ()
    channel: str | None = None
    hidden_as: str | None = None


def effect_of(
    commands: list[g4.Command], rule: str, file: File, modes: Mapping[str, str]
) -> Effect:
    """`modes` gives the model's name for each name or number of a mode.

    Of `skip`, `more` and `type`, the last one counts.
    """
    effect, channel = Effect(), None
    changes = []
    for command in commands:
        name, at = command.name.text, file.at(command)
        value = command.argument.text if command.argument else ""
        if _TAKES_ARGUMENT.get(name) != bool(value) or (
            name == "type" and value.isdigit()
        ):
            known = (
                f"{n}(NAME)" if takes else n for n, takes in _TAKES_ARGUMENT.items()
            )
            written = f"{name}({value})" if value else name
            message = f"{written} is no lexer command that descant knows"
            remedy = f"write one of {', '.join(known)}"
            raise GrammarError([error("bad-command", message, at, remedy)])
        if name in ("skip", "more"):
            effect = Effect(hidden=name == "skip", more=name == "more")
        elif name == "type":
            emits = None if value == rule else TokenRef(value, position=at)
            effect = Effect(emits=emits)
        elif name == "channel":
            is_default = value.strip("0") in ("", "DEFAULT_TOKEN_CHANNEL")
            channel = None if is_default else value
        elif name == "popMode":
            changes.append(ModeChange("pop", position=at))
        elif value in modes:
            changes.append(
                ModeChange(
                    "switch" if name == "mode" else "push", modes[value], position=at
                )
            )
        else:
            message = f"no token is in the mode {value}"
            remedy = f"write `mode {value};` before the rules of that mode"
            raise GrammarError([error("undefined-mode", message, at, remedy)])
    if channel and not (effect.more or effect.hidden):
        type_name = effect.emits.name if effect.emits else rule
        effect = Effect(hidden=True, channel=channel, hidden_as=type_name)
    return replace(effect, changes=tuple(changes))
