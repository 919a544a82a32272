"""How often one wrong token gives exactly one error and a tree; see docs/errors.md.

    python benchmarks/recovery.py [--mistakes N] [--seed S]

The counts depend on nothing but the seed.
"""

from __future__ import annotations

import argparse
import random
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

import descant

GRAMMARS = Path(__file__).parent.parent / "grammars"
EDITS = ("insert", "delete", "replace")
# The samples' tokens, found without the parsers that are being measured.
TOKEN = re.compile(r'"[^"\n]*"|-?[\d.]*\d|\w+|\.\.\.|[=!<>]=|&&|\|\||\S')

STATEMENTS = r"""
%skip /\s+/
%greedy statement
NAME: /[A-Za-z_]\w*/
NUMBER: /[0-9]+/
STRING: /"[^"\n]*"/

program: (function | statement)*
function: "fn" NAME "(" NAME ** "," ")" block
block: "{" statement* "}"
statement:
    | "let" NAME "=" expr ";"
    | "if" "(" expr ")" statement ("else" statement)?
    | "while" "(" expr ")" statement
    | "return" expr? ";"
    | "print" expr ++ "," ";"
    | expr ("=" expr)? ";"
    | block
expr:
    | expr "(" expr ** "," ")"
    | expr "[" expr "]" %same
    | ("-" | "!") expr
    | expr ("*" | "/" | "%") expr %left
    | expr ("+" | "-") expr %left
    | expr ("<" | "<=" | "==" | "!=") expr %left
    | expr ("&&" | "||") expr %left
    | "(" expr ")" | "[" expr ** "," "]" | NAME | NUMBER | STRING
"""

SAMPLES = {
    "JSON": """
{"name": "depot", "open": true, "manager": null, "position": [51.5, -0.12],
 "shelves": [
   {"id": 1, "tags": ["cold", "dry"], "size": {"width": 120, "depth": 40}},
   {"id": 2, "tags": [], "size": {"width": 80, "depth": 35}, "full": false},
   {"id": 3, "items": [{"sku": "a-17", "count": 4}, {"sku": "b-2", "count": 0}]}],
 "grid": [[1, 0, 0], [0, 1, 0], [0, 0, 1]], "notes": {},
 "hours": {"week": {"from": 8, "to": 18}, "weekend": {"from": 10, "to": 14}}}
""",
    "GraphQL": """
query Shelf($id: ID!, $first: Int = 10, $tags: [String!]) {
  shelf(id: $id) {
    name
    items(first: $first, filter: {tags: $tags, sizes: [1, 2]}) @include(if: true) {
      edges { node { ...Parts  count: quantity } }
    }
    ... on ColdShelf { temperature(unit: CELSIUS) }
  }
}
mutation { move(item: "a-17", to: 3) { ok errors { message } } }
fragment Parts on Item { sku price { amount currency } }
"A place for items"
type Shelf implements Node & Named @key(fields: "id") {
  id: ID!
  items(first: Int = 10, after: String): [Item!]!
}
enum Unit { CELSIUS KELVIN }
union Place = Shelf | Floor
input Filter { tags: [String] = ["dry"] sizes: [Int] }
""",
    "statements": """
fn gcd(a, b) {
  while (b != 0) { let t = b; b = a % b; a = t; }
  return a;
}
fn sort(items, n) {
  let i = 1;
  while (i < n) {
    let j = i;
    while (0 < j && items[j] < items[j - 1]) { swap(items, j, j - 1); j = j - 1; }
    i = i + 1;
  }
  return;
}
let data = [3, 1, (2 + 5) * -4];
sort(data, 3);
if (gcd(data[0], 12) == 1 || !ready) print "coprime", data[0];
else { print "shared"; total = total / 2; }
""",
}


def load(language: str) -> ModuleType:
    if language == "statements":
        return descant.load(text=STATEMENTS, recover=True)
    return descant.load(GRAMMARS / f"{language.lower()}.descant", recover=True)


def mistakes(module: ModuleType, text: str, edit: str, seed: int) -> Iterator[str]:
    """Endless texts that one edit has made invalid. New tokens are the sample's own."""
    tokens = list(TOKEN.finditer(text))
    words = sorted({token[0] for token in tokens})
    # Names and strings are many, so the sort of token is drawn first.
    sorts: dict[str, list[str]] = {}
    for word in words:
        is_fixed = word in module.INSERTION_COSTS
        sort = word if is_fixed else "name" if word[0].isalpha() else word[0] == '"'
        sorts.setdefault(str(sort), []).append(word)
    chance = random.Random(seed)
    while True:
        start, end = chance.choice(tokens).span()
        new = chance.choice(chance.choice(list(sorts.values())))
        end = start if edit == "insert" else end
        damaged = f"{text[:start]} {'' if edit == 'delete' else new} {text[end:]}"
        try:
            module.parse(damaged)
        except module.ParseError:
            yield damaged


def measure(language: str, count: int, seed: int) -> Counter[str]:
    """Of `count` mistakes for each edit, how many give one error and a tree."""
    module = load(language)
    module.parse(SAMPLES[language])
    good: Counter[str] = Counter()
    for edit in EDITS:
        texts = mistakes(module, SAMPLES[language], edit, seed)
        for _ in range(count):
            tree, errors = module.recover(next(texts))
            good[edit] += tree is not None and len(errors) == 1
    return good


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    options.add_argument("--mistakes", type=int, default=500, help="for each edit")
    options.add_argument("--seed", type=int, default=1)
    args = options.parse_args()
    print("| Language | Insert | Delete | Replace | All |\n|---|---|---|---|---|")
    for language in SAMPLES:
        good = measure(language, args.mistakes, args.seed)
        shares = [good[edit] / args.mistakes for edit in EDITS]
        cells = [f"{share:.1%}" for share in (*shares, sum(shares) / len(shares))]
        print(f"| {language} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
