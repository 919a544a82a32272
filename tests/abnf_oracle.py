"""Random ABNF grammars, and what they mean, worked out by brute force and without descant.

A grammar is {rule: expression}. An expression is ("text", string, ignores_case),
("range", first, last), ("rule", name), ("seq", items), ("alt", options) or
("rep", item, least, most). Rules may be left-recursive or cyclic, and repeat empty matches.
"""

LETTERS = "abA"
COUNTS = [
    (0, 1),
    (0, 1),
    (0, None),
    (0, None),
    (1, None),
    (2, 2),
    (1, 3),
    (2, None),
    (0, 0),
]


def random_grammar(rng):
    names = [f"r{n}" for n in range(rng.randint(1, 4))]
    recursion = rng.choice([0, 0.1, 0.5])

    def expression(index, depth):
        luck = rng.random()
        if depth and luck < 0.25:
            return ("rep", expression(index, depth - 1), *rng.choice(COUNTS))
        if depth and luck < 0.7:
            parts = [expression(index, depth - 1) for _ in range(rng.randint(2, 3))]
            return (rng.choice(["seq", "alt"]), parts)
        callable_names = names if rng.random() < recursion else names[index + 1 :]
        if callable_names and rng.random() < 0.5:
            return ("rule", rng.choice(callable_names))
        if rng.random() < 0.15:
            return ("range", "a", "b")
        return ("text", rng.choice(["a", "a", "b", "b", "ab", ""]), rng.random() < 0.4)

    return {name: expression(index, 3) for index, name in enumerate(names)}


def as_abnf(grammar, rng):
    def spell(expr):
        match expr:
            case ("text", text, ignores_case):
                return f'"{text}"' if ignores_case else f'%s"{text}"'
            case ("range", first, last):
                return f"%x{ord(first):X}-{ord(last):X}"
            case ("rule", name):
                return rng.choice([name, name.upper()])
            case ("seq", items):
                return f"({' '.join(map(spell, items))})"
            case ("alt", options):
                return f"({' / '.join(map(spell, options))})"
            case ("rep", item, 0, 1):
                return f"[{spell(item)}]"
            case ("rep", item, least, most) if least == most:
                return f"{least}({spell(item)})"
            case ("rep", item, least, most):
                return f"{least or ''}*{most or ''}({spell(item)})"

    lines = []
    for name, expr in grammar.items():
        first, *others = expr[1] if expr[0] == "alt" else [expr]
        lines.append(f"{' ' * rng.randint(0, 3)}{name} = {spell(first)}")
        lines += [rng.choice([f"{name} =/ ", " / "]) + spell(o) for o in others]
    return "\n".join(lines)


def matches(grammar, expr, symbols, whole=()):
    """Whether the expression reads all the symbols.

    A symbol is a character, or (rule,) for a node. The rules in `whole` read only a node.
    """
    known = {}

    def ends(expr, start):
        match expr:
            case ("text", text, ignores_case):
                piece = symbols[start : start + len(text)]
                found = "".join(s if isinstance(s, str) else "?" for s in piece)
                found = found.lower() if ignores_case else found
                return {start + len(text)} if found == text else set()
            case ("range", first, last):
                symbol = symbols[start] if start < len(symbols) else None
                fits = isinstance(symbol, str) and first <= symbol <= last
                return {start + 1} if fits else set()
            case ("rule", name) if name in whole:
                return {start + 1} if symbols[start : start + 1] == [(name,)] else set()
            case ("rule", name):
                return known.setdefault((name, start), set())
            case ("seq", items):
                places = {start}
                for item in items:
                    places = {end for place in places for end in ends(item, place)}
                return places
            case ("alt", options):
                return set().union(*(ends(option, start) for option in options))
            case ("rep", item, least, most):
                found, places, count = set(), {start}, 0
                while places and (most is None or count <= most):
                    if count >= least:
                        if places <= found:
                            break
                        found |= places
                    places = {end for place in places for end in ends(item, place)}
                    count += 1
                return found

    while True:
        before = {key: set(value) for key, value in known.items()}
        found = ends(expr, 0)
        for name, start in list(known):
            known[name, start] = known[name, start] | ends(grammar[name], start)
        if known == before:
            return len(symbols) in found


def lengths(grammar):
    """The lengths that each rule's matches can have, where 2 stands for any longer too."""
    known = {name: set() for name in grammar}

    def joined(parts):
        total = {0}
        for part in parts:
            total = {min(a + b, 2) for a in total for b in part}
        return total

    def of(expr):
        match expr:
            case ("text", text, _):
                return {len(text)}
            case ("range", _, _):
                return {1}
            case ("rule", name):
                return known[name]
            case ("seq", items):
                return joined(map(of, items))
            case ("alt", options):
                return set().union(*map(of, options))
            case ("rep", item, least, most):
                counts = range(least, 4 if most is None else most + 1)
                return set().union(*(joined([of(item)] * n) for n in counts))

    while (found := {name: of(expr) for name, expr in grammar.items()}) != known:
        known = found
    return known
