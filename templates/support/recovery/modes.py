"""Recovery in a scanner that changes modes."""

from __future__ import annotations

from collections.abc import Hashable

from ..recogniser.states import ParseState
from ..scanning.modes import apply_mode_changes
from ..scanning.scanner import Scanner
from ..tables import EMITTED_AS, MODE_CHANGES, MODES
from ..trees.tokens import Token
from .places import copy_of
from .places import place_after as place_in_same_mode
from .places import place_key as key_without_modes
from .places import skip_token as skip_and_change_mode


def skip_token(
    place: Scanner, state: ParseState, in_run: bool
) -> tuple[Token, Scanner]:
    """A token that is skipped alone changes no mode. In a run, strings stay strings."""
    token, after = skip_and_change_mode(place, state, in_run)
    if token.kind == "<pop>":
        # Skipped, it pops nothing. With a mode to spare, it scans as what it is.
        spare = copy_of(place)
        spare.modes = [place.modes[0], *place.modes]
        token, after = skip_and_change_mode(spare, state, in_run)
        after.modes = place.modes
    changers = {EMITTED_AS.get(kind, kind) for kind in MODE_CHANGES}
    follows_modes = in_run and len(place.modes) < 100
    if not token.kind or (token.kind in changers and not follows_modes):
        after.modes = place.modes
    return token, after


def place_after(place: Scanner, kind: str) -> Scanner:
    """An inserted token changes modes as a real one would."""
    place = place_in_same_mode(place, kind)
    if kind in MODE_CHANGES and kind in MODES[place.modes[-1]]:
        place = copy_of(place)
        place.modes = modes = list(place.modes)
        apply_mode_changes(kind, modes)
    return place


def place_key(place: Scanner) -> Hashable:
    return key_without_modes(place), *place.modes
