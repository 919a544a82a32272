"""Kinds of fault that parser generators are known for."""

import copy
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import descant
from tests.helpers import (
    accepts,
    failure,
    imported,
    parser,
    refusal,
    shape,
    source,
    with_prelude,
)

SUMS = 'e: e "+" t | t\nt: NUM | "(" e ")"'


def kinds(tree):
    return [(token.kind, token.text) for token in tree.children]


def run_python(tmp_path, code, script, *flags, **environment):
    (tmp_path / "made.py").write_text(code, encoding="utf-8")
    (tmp_path / "use.py").write_text(f"import made\n{script}", encoding="utf-8")
    command = [sys.executable, "-W", "error", *flags, str(tmp_path / "use.py")]
    subprocess.run(command, check=True, env=os.environ | environment)


def test_keyword_boundary():
    module = parser('s: "in" NAME | NAME')
    assert kinds(module.parse("index")) == [("NAME", "index")]
    assert kinds(module.parse("in dex")) == [("in", "in"), ("NAME", "dex")]
    assert not accepts(module, "in in")


@pytest.mark.parametrize("step", [1, -1])
def test_longest_match(step):
    tokens = "\n".join(['OP: "<" | "unless"', 'SHL: "<<"'][::step])
    assert kinds(parser(f"s: (OP | SHL)+\n{tokens}").parse("<<")) == [("SHL", "<<")]


def test_skipped_text_does_not_eat_the_front_of_a_token():
    assert shape(parser('%skip "-"\ns: "->"+').parse("-->->")) == "s(-> ->)"


def test_branch_order():
    module = parser("s: N\nN: /[0-9]+/ | /[0-9]+\\.[0-9]+/")
    assert kinds(module.parse("3.25")) == [("N", "3.25")]


def test_raw_regex_with_a_shadowed_branch_gets_a_warning():
    with pytest.raises(descant.GrammarError) as caught:
        parser("s: OP missing\nOP: /<|<=/")
    warnings = [d for d in caught.value.diagnostics if d.severity == "warning"]
    assert [warning.line for warning in warnings] == [2]


@pytest.mark.parametrize("use", ['s: PAD* "x"', '%skip PAD\ns: "x"'])
def test_empty_token(use):
    module = parser(f"PAD: /_*/\n{use}")
    assert accepts(module, "__x") and accepts(module, "x")
    assert failure(module, "__?").offset == 2
    for pattern in (r"/\b/", "/(?=x)/"):
        assert refusal(f"PAD: {pattern}\n{use}").line == 1


def test_regex_flags():
    module = parser('UNIT: /(?i)kg/\ns: UNIT "/" NAME')
    assert accepts(module, "KG/day") and not accepts(module, "KG/DAY")


def test_regex_groups():
    module = parser(
        "s: (VER | RAW | A | B)+\nVER: /v([0-9])/\nRAW: /([%@])[a-z]*\\1/\n"
        "A: /(?P<q>')x(?P=q)/\nB: /(?P<q>!)y(?P=q)/"
    )
    assert shape(module.parse("v1 %ab% 'x' !y!")) == "s(v1 %ab% 'x' !y!)"
    assert not accepts(module, "%ab@")


def test_escaping(tmp_path):
    grammar = tmp_path / 'a"""\n{{ b }}\\N.descant'
    grammar.write_text(r'''s: "\\" '"""' "\'\'\'" "{{ x }}" "\n" "\0" "\u2028"''')
    text = "\\\"\"\"'''{{ x }}\n\0\u2028"
    script = f"assert len(made.parse({text!r}).children) == 7"
    run_python(tmp_path, descant.generate(grammar), script)


def test_unicode(tmp_path):
    code = source('s: "→" WORD "🙂"\nWORD: /\\w+/')
    script = "assert made.parse('→ größe 🙂').children[1].text == 'größe'"
    run_python(tmp_path, code, script, LC_ALL="C", PYTHONUTF8="0")


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_line_ends(end):
    error = failure(parser("s: NAME*"), f"a{end}b{end}  ?")
    assert (error.line, error.column, error.found) == (3, 3, "?")


def test_rules_with_pythons_names():
    module = parser('class: list ";" p ";" parse ";"\nlist: "a"\np: "b"\nparse: "c"')
    assert shape(module.parse("a;b;c;")) == "class(list(a) ; p(b) ; parse(c) ;)"


def test_labels_with_pythons_names():
    module = parser(
        's: self=NAME p=NAME len=NAME t=t { (self.text, f"{p.text}", len.text, t) }\n'
        "t: from=NAME self=NAME p=NAME level=NAME -> Range"
    )
    *texts, tree = module.parse("a b c d e f g")
    assert texts == ["a", "b", "c"]
    assert [tree.from_.text, tree.self.text, tree.p.text, tree.level.text] == list(
        "defg"
    )


@pytest.mark.parametrize(
    ("rules", "name"),
    [
        ("s: NAME -> Token", "Token"),
        ("s: t -> Node\nt: NAME", "Node"),
        ("s: span=NAME -> A", "span"),
        ("s: NAME\n%python {\ndef locate(): pass\n}", "locate"),
        ("s: NAME\n%python {\nparse_s = 1\n}", "parse_s"),
    ],
)
def test_a_clash_is_named(rules, name):
    found = refusal(rules)
    assert found.code == "name-clash" and name in found.message


def test_classes_may_have_everyday_names():
    names = ["State", "Loop", "Point", "Try", "Tree", "Rule", "List", "Child", "Span"]
    rules = "s: " + " | ".join(f'"{name}" -> {name}' for name in names)
    module = parser(rules + ' | "State" -> Never', backtrack=True)
    assert [type(module.parse(name)).__name__ for name in names] == names


def test_name_clashes():
    text = "<s> -> <a b> <a_b> error <a b_2>\n<a b> -> x\n<a_b> -> y\nerror -> z\n<a b_2> -> w"
    module = descant.load(text=text, format="textbook")
    assert shape(module.parse("x y z w")) == "s(a b(x) a_b(y) error(z) a b_2(w))"
    assert shape(module.parse("y", module.parse_a_b)) == "a_b(y)"


def test_trailing_input():
    module = parser('s: NAME ("," NAME)*')
    error = failure(module, "a, b c")
    assert (error.line, error.column, error.expected) == (1, 6, (",", "EOF"))
    error = failure(module, "a,")
    assert (error.column, error.expected, error.found) == (3, ("NAME",), "")


def test_nullable_loop_and_cycle():
    assert "gap" in refusal('s: gap* "."\ngap: "-"?').message
    assert "'a'" in refusal('a: b | "x"\nb: a').message


def test_falsy_values():
    module = parser('s: vs=v* { vs }\nv: "0" { 0 } | "e" { "" } | "n" { None }')
    assert module.parse("0 e n") == [0, "", None]
    assert module.parse("n", module.parse_v) is None


def test_prefix_behind_rules():
    rules = 'stmt: set | call\nset: path "=" NUM\ncall: path "(" ")"\npath: NAME ++ "."'
    module = parser(rules)
    assert shape(module.parse("a.b = 1")) == "stmt(set(path(a . b) = 1))"
    assert shape(module.parse("a.b.c()")) == "stmt(call(path(a . b . c) ( )))"
    assert source(rules, backtrack=True) == source(rules)


def test_indirect_left_recursion():
    module = parser('e: quot | rem | NUM\nquot: e "/" NUM\nrem: e "%" NUM')
    assert shape(module.parse("90/4%3")) == "e(rem(e(quot(e(90) / 4)) % 3))"
    assert accepts(module, "8/2/2", module.parse_quot)
    assert not accepts(module, "8/2%3", module.parse_quot)


@pytest.mark.parametrize(
    ("rule", "innermost"),
    [("l: l? NUM", "l(1)"), ("l: l NUM | ε", "l(l() 1)"), ("l: (l) NUM | NUM", "l(1)")],
)
def test_disguised_left_recursion(rule, innermost):
    assert shape(parser(rule).parse("1 2 3")) == f"l(l({innermost} 2) 3)"


def test_hidden_left_recursion():
    rule = 't: "~"? t "!" | "x"'
    assert refusal(rule).code == "conflict"
    module = parser(rule, backtrack=True)
    assert shape(module.parse("x!!")) == "t(t(t(x) !) !)"
    assert shape(module.parse("~x!")) == "t(~ t(x) !)"
    assert not accepts(module, "~x") and not accepts(module, "~~x!")


def test_many_optionals():
    def lines(count):
        return source("s: " + " ".join(f'"k{n}"?' for n in range(count))).count("\n")

    assert lines(48) - lines(24) <= 2.2 * (lines(24) - lines(12))


def test_depth():
    error = failure(parser(SUMS), "(" * 100_000 + "1" + ")" * 100_000)
    assert "nested" in str(error) and len(str(error)) < 400


@pytest.mark.parametrize("rules", [SUMS, 'e: t "+" e | t\nt: NUM'])
def test_length(rules):
    module = parser(rules)
    text = "+".join("1" * 100_000)
    tree = module.parse(text)
    assert sum(1 for _ in tree.walk()) == 399_999
    assert repr(tree).count("Token(") == 199_999
    copied = pickle.loads(pickle.dumps(tree))
    assert copied == tree and copied.span == (0, len(text))
    del tree, copied


@pytest.mark.parametrize("top", ["s: e", '%contextual\n%backtrack\ns: e | e "!"?'])
def test_shared_state(top):
    module = parser(f"{top}\n{SUMS}")

    def outcome(n):
        text = "(" * n + "1+2" + ")" * (n - n % 3 // 2)
        try:
            return module.parse(text)
        except module.ParseError as error:
            return str(error)

    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(outcome, [*range(60)] * 4))
    assert together == [outcome(n) for n in range(60)] * 4


def test_a_parse_inside_an_action():
    module = parser(
        "s: vs=v+ { sum(vs) }\nv: n=NUM { int(n.text) } | q=Q { parse(q.text[1:-1]) }\n"
        "Q: /'[^']*'/"
    )
    assert module.parse("1 '2 3' 4") == 10


def test_pickling(tmp_path):
    path = tmp_path / "pickled_parser.py"
    path.write_text(source('s: xs=t+ pair=("." NAME)? -> All\nt: NUM ","?'))
    module = imported(path)
    tree, error = module.parse("1,\n2 .a"), failure(module, "1 ?")
    for duplicate in (copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))):
        assert duplicate(tree) == tree and duplicate(tree).span == (0, 7)
        assert duplicate(tree).xs[1].children[0].line == 2
        assert (str(duplicate(error)), vars(duplicate(error))) == (
            str(error),
            vars(error),
        )


def test_optimised_python(tmp_path):
    script = (
        "try:\n    made.parse('1+')\nexcept made.ParseError as error:\n"
        "    raise SystemExit(error.expected != ('(', 'NUM'))\nraise SystemExit(1)"
    )
    run_python(tmp_path, descant.generate(text=with_prelude(SUMS)), script, "-OO")
