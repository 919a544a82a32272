"""Which files of `templates/support` a module is linked from, and its scanner's stages.

A later file replaces or extends the definitions of an earlier one, so the order matters.
Listing a file costs nothing where the module doesn't reach its definitions.
"""

from __future__ import annotations

from dataclasses import dataclass

from ..scanning import ScannerPlan
from .messages import Messages


@dataclass(frozen=True)
class Features:
    """What a grammar asks of the support code, beside its scanner and its messages."""

    nodes: bool = False
    classes: bool = False
    actions: bool = False
    deferred_actions: bool = False
    rejects: bool = False
    not_starts: bool = False
    restricted: frozenset[str] = frozenset()  # the kinds that restrictions look at
    guards: bool = False
    filter: bool = False  # by `%filter`, as opposed to a layer's
    backtracking: bool = False
    chart: tuple[str, ...] = ()  # its files
    recovery: bool = False
    prefix: bool = False
    visitor: bool = False
    scannerless: bool = False

    @property
    def trees(self) -> bool:
        return self.nodes or self.classes


def support_files(
    uses: Features, scanner: ScannerPlan, messages: Messages
) -> list[str]:
    on_demand = scanner.is_on_demand
    soft = bool(scanner.soft)
    indentation = scanner.layout is not None
    mode_changes = bool(scanner.changes)
    delimited = bool(messages.unterminated.openers)
    filtered = scanner.filter is not None
    runs_python = uses.actions or uses.guards
    recovery = uses.recovery
    rescans = recovery and not filtered
    wanted = {
        "trees/tokens": True,
        "trees/nodes": True,
        "trees/typed": uses.classes,
        "trees/accessors": uses.visitor,
        "trees/visiting": uses.visitor,
        # Running the rules
        "running/whole": True,
        "running/after_chart": "chart/ambiguous" in uses.chart,
        "running/helpers": True,
        "running/author_errors": runs_python or uses.filter,
        "running/action_steps": runs_python,
        "running/not_starts": uses.not_starts,
        "running/rejection": uses.rejects,
        # Errors
        "errors/syntax": True,
        "errors/described_tokens": messages.describes_tokens,
        "errors/described_rules": bool(messages.rules),
        "errors/unterminated": delimited,
        "errors/open_quotes": bool(messages.unterminated.quotes),
        "errors/start_mode": len(scanner.modes) > 1,
        "errors/display": True,
        "errors/source": True,
        # The scanner
        "scanning/closers": bool(scanner.closers),
        "scanning/patterns": True,
        "scanning/groups": scanner.has_groups,
        "scanning/scanner": True,
        "scanning/stand_ins": bool(scanner.character_classes),
        "scanning/token_sets": scanner.has_token_sets,
        "scanning/allowed_tokens": scanner.contextual,
        "scanning/longest_match": True,
        "scanning/closing_patterns": bool(scanner.closers),
        "scanning/priorities": bool(scanner.priorities),
        "scanning/programs": bool(scanner.programs),
        "scanning/words": True,
        "scanning/whole_words": bool(scanner.longer_words),
        "scanning/keywords": True,
        "scanning/any_case_keywords": scanner.has_any_case_keywords,
        "scanning/expected_keywords": scanner.contextual and scanner.has_keywords,
        "scanning/partial_words": scanner.partial_words
        and scanner.contextual
        and scanner.has_keywords,
        "scanning/modes": scanner.has_modes,
        "scanning/stages": True,
        "scanning/indentation": indentation,
        "scanning/raw_indentation": scanner.has_raw_indent,
        "scanning/context": scanner.contextual,
        "scanning/start_mode": scanner.has_modes,
        "scanning/errors": indentation or mode_changes or bool(scanner.joined),
        "scanning/filtering": filtered,
        "scanning/filter_rejection": filtered and uses.rejects,
        "scanning/filter_errors": uses.filter,
        "scanning/filter_in_context": filtered and scanner.contextual,
        "scanning/filter_overflow": uses.filter and scanner.contextual,
        # What the rule functions read tokens from
        "reading/listed": True,
        "reading/soft_keywords": soft,
        "reading/indented_spans": indentation,
        "reading/filtered_spans": filtered,
        "reading/prefix": uses.prefix,
        "reading/on_demand": on_demand,
        _on_demand_file(scanner): on_demand,
        # The recogniser
        "recogniser/states": True,
        "recogniser/points": True,
        "recogniser/depth_limit": uses.backtracking
        or uses.guards
        or scanner.contextual,
        "recogniser/restrictions": bool(uses.restricted),
        "recogniser/ambiguous": uses.backtracking or uses.guards,
        "recogniser/soft_keywords": soft,
        "recogniser/restricted_keywords": not uses.restricted.isdisjoint(scanner.soft),
        # Guards
        "guards/asking": uses.guards,
        "guards/errors": uses.guards,
        # Backtracking
        "backtracking/choosing": uses.backtracking,
        "backtracking/lookahead": uses.backtracking,
        "backtracking/first_parse": uses.backtracking,
        "backtracking/readings": uses.backtracking,
        "backtracking/automaton": uses.backtracking,
        "backtracking/search": uses.backtracking,
        "backtracking/soft_keywords": uses.backtracking and soft,
        # A soft keyword has two readings, which only the recogniser follows at once.
        "backtracking/in_context": uses.backtracking
        and scanner.contextual
        and not soft,
        # The chart
        **dict.fromkeys(uses.chart, True),
        # Deferred actions run after all backtracking.
        "running/agenda": uses.deferred_actions,
        "running/agenda_trees": uses.deferred_actions and uses.trees,
        "running/agenda_labels": uses.deferred_actions and uses.visitor,
        "running/prefix": uses.prefix,
        "running/prefix_in_context": uses.prefix and scanner.contextual,
        "running/prefix_rejection": uses.prefix and uses.rejects,
        "lossless/listing": scanner.lossless,
        "lossless/filtered": scanner.lossless and filtered,
        "lossless/editing": scanner.lossless,
        "lossless/comments": scanner.lossless,
        # Recovery
        "recovery/replay": recovery,
        "recovery/guards": recovery and uses.guards,
        "recovery/rejection": recovery and uses.rejects,
        "recovery/actions": recovery and runs_python,
        "recovery/skipped_nodes": recovery and uses.nodes,
        "recovery/missing_in_trees": recovery,
        "recovery/repairing": recovery,
        "recovery/guarded_repairs": recovery and uses.guards,
        "recovery/completing": recovery,
        "recovery/places": recovery,
        "recovery/rescanning": rescans
        and (scanner.contextual or indentation or mode_changes),
        "recovery/context": recovery and scanner.contextual,
        "recovery/indentation": rescans and indentation,
        "recovery/modes": rescans and mode_changes,
        "recovery/filter_rejection": recovery and filtered and uses.rejects,
        "recovery/filtered": recovery and filtered,
        "recovery/broken_tokens": recovery and delimited,
    }
    return [file for file, is_wanted in wanted.items() if is_wanted]


def _on_demand_file(scanner: ScannerPlan) -> str:
    if scanner.contextual:
        return "reading/in_context"
    return "reading/with_keywords" if scanner.has_keywords else "reading/one_pattern"


def scanner_stages(scanner: ScannerPlan) -> list[str]:
    """The generators that the matched tokens pass through, in order."""
    wanted = {
        "match_unexpected": scanner.filter and scanner.contextual,
        "find_keywords": scanner.has_keywords and not scanner.contextual,
        "track_blocks": scanner.layout,
        "change_modes": scanner.changes,
        "join_pieces": scanner.joined,
        "collect_comments": scanner.comments,
        "collect_tokens": scanner.lossless,
        "drop_skipped": scanner.skipped,
        "rename_kinds": scanner.emits,
        "end_lines": scanner.layout,
        "apply_filter": scanner.filter,
    }
    return [stage for stage, is_wanted in wanted.items() if is_wanted]
