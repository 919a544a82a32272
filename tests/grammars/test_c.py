"""The C parser: typedef names and their scopes, and agreement with pycparser.

With DESCANT_BENCHMARK_FILES set, it is also compared on pycparser's C files and on Lua.
"""

import os
import random
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks import real_files
from generated import c_parser as c
from tests.helpers import accepts, failure

PROGRAM = r"""
# 1 "list.c"
#pragma once
typedef unsigned long size_t;
typedef struct item { struct item *next; int key : 4, : 0; union { long n; char *s; }; } item;
typedef int (*compare)(const void *, const void *), row[3];
enum colour { RED, GREEN = RED + 2, };
static const char *const names[] = { [RED] = "r" "ed", u8"green" };
extern _Atomic(int) count;
_Static_assert(sizeof(item) > 0 && _Alignof(long) <= 8, "size");
void (*handler(int number, void (*old)(int)))(int);
int legacy(a, b) int a; char *b; { return a + *b; }
static inline size_t length(item *list, int (compare), row r[static 2], ...) {
    size_t n = 0, *p = &n;
    { for (item *item = list; item; item = item->next) ++*p; }
    item * last = (item *) list;
    n * 2;
    switch (n) { case 1: case 2 ? 3 : 4: break; default: goto done; }
    do n >>= 1; while (n > 0x10u || !~-n);
    if (n) if (r[0][1]) n--; else n = (size_t) -1.5e3f + 'a' % sizeof n;
done:
    return (item) { .key = 1, .next = last }.key + sizeof (row) * n;
}
"""


def last_item(text):
    """The rule of the last item in the body of the last function."""
    return c.parse(text).children[-1].children[-1].children[-2].rule


@pytest.mark.parametrize(
    ("text", "is_type"),
    [
        ("void f(void) {", True),
        ("void f(int T) {", False),
        ("void f(T T) {", False),
        ("void f(int (*T)) {", False),
        ("void f(int (T)) {", True),
        ("void f(int g(int T)) {", True),
        ("void g(int T); void f(void) {", True),
        ("void g(int T) {} void f(void) {", True),
        ("void (*f(int T))(int a) {", False),
        ("void (*f(int a))(int T) {", True),
        ("void f(enum { T } a) {", False),
        ("void f(void) { int T;", False),
        ("void f(void) { unsigned T;", False),
        ("void f(void) { const T T;", False),
        ("void f(void) { T (T);", False),
        ("void f(void) { { int T; }", True),
        ("void f(void) { enum { T };", False),
        ("void f(void) { struct T { int T; } s; s.T = 1;", True),
        ("void f(void) { T: goto T;", True),
        ("void f(void) { for (int T;;) ;", True),
        ("void f(void) { for (int T;;) if (1) ;", True),
        ("void f(void) { if (sizeof (enum { T })) ;", True),
        ("void f(int T) { { typedef int T; }", False),
        ("void f(void) { int a = ({ typedef int U; 1; }), T;", False),
    ],
)
def test_scope_tells_a_declaration_from_a_product(text, is_type):
    found = last_item(f"typedef int T; {text} T * x; }}")
    assert found == ("declaration" if is_type else "expression_statement")


def test_a_name_is_in_scope_just_after_its_declarator():
    assert accepts(c, "typedef int T, U[sizeof (T *)];")
    assert accepts(c, "typedef int T; void f(void) { int T[sizeof (T *)], x = T; }")
    assert not accepts(c, "typedef int T; void f(void) { int T = sizeof (T *); }")
    assert accepts(
        c, "typedef int T; void f(void) { enum { T = sizeof (T *), U = T }; }"
    )


def test_scope_tells_a_cast_from_a_group():
    def rules(text):
        tree = c.parse(f"{text} int a = (T) - 1;")
        return {part.rule for part in tree.walk() if isinstance(part, c.Node)}

    assert "cast" in rules("typedef int T;") - rules("int T;")


def test_errors_follow_the_scopes():
    error = failure(c, "typedef int T;\nvoid f(void) { T + 1; }")
    assert (error.line, error.column, error.found) == (2, 18, "+")
    error = failure(c, "void f(void) { U x; }")
    assert (error.column, error.found) == (18, "x")
    error = failure(c, "typedef int T; int a = 1 + T;")
    assert error.column == 28 and "IDENTIFIER" not in error.expected


def test_each_parse_has_its_own_scopes():
    texts = [
        f"{word} int T; void f(void) {{ {'T * x;' * 300} }}" for word in ("typedef", "")
    ]
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(last_item, texts * 8))
    assert found == ["declaration", "expression_statement"] * 8


def test_a_context_can_bring_types_and_keeps_those_of_the_file():
    scopes = c.Scopes(["size_t"])
    c.parse("typedef size_t n; void f(void) { typedef int local; }", context=scopes)
    assert scopes.types == {"size_t", "n"}


def test_the_corners_of_the_standard():
    assert accepts(c, "int a<:2:> = <% _Generic(1.f, float: 1, default: 0x1p-2) %>;")
    assert accepts(c, "int caf\\u00e9; int * _Atomic p; void f(int a[const *]);")
    assert accepts(c, 'int\n# 7 "a.h" 1 3\na\n#pragma pack(1)\n;')
    assert accepts(c, 'enum { _Pragma("a") A } e _Pragma (L"b\\")"); int _Pragmatic;')


def our_names(tree):
    """In the order of the text: the role and the name of all that is declared."""
    found = []
    for node in tree.walk():
        rule = getattr(node, "rule", None)
        if rule == "enumerator":
            found.append(("enumerator", node.children[0]))
        elif rule == "function_definition":
            first, second = node.children[:2]
            has_specifiers = getattr(first, "rule", None) == "specifiers"
            found.append(
                ("function", c.declared_name(second if has_specifiers else first))
            )
        elif rule == "declaration":
            specifiers, *rest = node.children
            is_typedef = c.Token("typedef", "typedef") in specifiers.children
            for part in rest[:-1:2]:
                role = "typedef" if is_typedef else "name"
                found.append((role, c.declared_name(part.children[0])))
        elif rule == "member_declarator":
            found.append(("name", node.children[0]))
        elif rule == "parameter":
            found += [("name", part) for part in node.children[1:]]
    names = [(role, c.declared_name(part)) for role, part in found]
    return sorted(
        (role, name.text) for role, name in names if name and name.text != ":"
    )


def their_names(tree):
    found, seen = [], set()
    pending = [(tree, None)]
    while pending:
        node, parent = pending.pop()
        if id(node) in seen:
            continue  # declarators share the node of their specifiers
        seen.add(id(node))
        kind = type(node).__name__
        if kind in ("Decl", "Typedef", "Enumerator") and node.name:
            is_defined = type(parent).__name__ == "FuncDef" and parent.decl is node
            role = "function" if is_defined else kind.lower().replace("decl", "name")
            found.append((role, node.name))
        pending += [(child, node) for _, child in node.children()]
    return sorted(found)


def both_sides(text):
    """The names that each parser finds, or None if it rejects the text."""
    pycparser = pytest.importorskip("pycparser", "3")
    ours = our_names(c.parse(text)) if accepts(c, text) else None
    try:
        return ours, their_names(pycparser.CParser().parse(text))
    except pycparser.c_parser.ParseError:
        return ours, None


def test_pycparser_finds_the_same_names():
    ours, theirs = both_sides(PROGRAM)
    assert ours == theirs
    assert {("typedef", "row"), ("function", "legacy"), ("name", "last")} <= set(ours)


def test_what_pycparser_accepts_of_damaged_programs_is_accepted():
    words = re.findall(
        r'#.*\n|\w*".*?"|\'.\'|[\w.]+(?<!\.)|\.\.\.|[-+>|&<=]+|\S', PROGRAM
    )
    rng = random.Random(0)
    for place in rng.sample(range(2, len(words)), 60):
        text = " ".join(words[:place] + words[place + 1 :])
        ours, theirs = both_sides(text)
        assert ours is not None or theirs is None, text


@pytest.mark.skipif("DESCANT_BENCHMARK_FILES" not in os.environ, reason="fetches files")
@pytest.mark.parametrize(
    "texts", [real_files.pycparser_examples, real_files.lua_sources]
)
def test_pycparser_agrees_on_real_files(texts):
    for text in texts():
        ours, theirs = both_sides(text)
        assert ours == theirs and ours, text[:100]
