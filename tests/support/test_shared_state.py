"""What a module keeps between parses: safe under threads, and holding on to no text."""

import gc
import os
import pickle
import sys
import threading
import types
from concurrent.futures import ThreadPoolExecutor

import pytest

from descant import pipeline
from descant.options import Options
from generated import json_parser
from tests.helpers import parser, with_prelude

ROUNDS = int(os.environ.get("DESCANT_THREAD_ROUNDS", "4"))
RULES = """
program: statement*
statement: NAME "=" sum ";" | "{" statement* "}" | "if" sum statement
?sum: sum "+" atom | atom
?atom: NAME | NUM | "(" sum ")"
"""
AMBIGUOUS = RULES + '    | "(" sum ")" "+" NUM\n'
GRAMMARS = {
    "recover": "%recover" + RULES,
    "backtrack": "%recover\n%backtrack" + AMBIGUOUS,
    "contextual": "%recover\n%backtrack\n%contextual" + AMBIGUOUS,
    "chart": "%ambiguous\n%dynamic" + AMBIGUOUS,
}
TEXTS = ["a = (b) + 1; { if a b = 2; }", "a = (1 + ; { b 2; if", "{ a = ((b) + 1 }"]


def outcomes(module):
    read = getattr(module, "recover", module.parse)
    found = []
    for text in TEXTS:
        try:
            found.append(repr(read(text)))
        except module.ParseError as error:
            found.append(str(error))
    return found


@pytest.fixture
def eager_switching():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(interval)


@pytest.mark.parametrize("name", GRAMMARS)
def test_threads_make_the_first_calls_of_a_fresh_module(name, eager_switching):
    grammar = pipeline.read(None, Options(), with_prelude(GRAMMARS[name]))
    code = compile(pipeline.analyse(grammar, Options()).code, "<module>", "exec")

    def fresh():
        module = types.ModuleType(__name__)
        exec(code, module.__dict__)  # noqa: S102
        return module

    def together(module):
        barrier.wait()
        return outcomes(module)

    alone = outcomes(fresh())
    barrier = threading.Barrier(8)
    with ThreadPoolExecutor(8) as pool:
        for _ in range(ROUNDS):
            assert list(pool.map(together, [fresh()] * 8)) == [alone] * 8


def test_no_text_is_kept_once_its_trees_are_gone():
    module = parser('%skip /\\s+/ NOTE\nNOTE: "<" (NOTE | /./s)*? ">"\ns: NAME*')
    texts = ["a <b>\n" * lines for lines in range(3, 9)]
    counts = list(map(sys.getrefcount, texts))
    trees = list(map(module.parse, texts))
    for line in range(3):
        assert {tree.children[line].line for tree in trees} == {line + 1}
        assert {module.locate(text, 6 * line + 2) for text in texts} == {(line + 1, 3)}
    del trees
    gc.collect()
    assert list(map(sys.getrefcount, texts)) == counts


def test_locate_tells_apart_texts_that_follow_one_another_at_one_address():
    for place in range(50):
        text = "a" * place + "\n" + "a" * (50 - place)
        assert json_parser.locate(text, 51) == (2, 51 - place)
        del text


def test_no_part_of_a_result_takes_the_text_into_its_pickle():
    module = parser("%recover\n%visitor" + RULES)
    tree, (error,) = module.recover("\n" * 100_000 + " a = 1 ) ;")
    parts = [tree, tree.children[0].children[0], error, error.skipped[0]]
    for part, column in zip(parts, (2, 2, 8, 8), strict=True):
        data = pickle.dumps(part)
        copy = pickle.loads(data)
        assert len(data) < 2000
        assert (copy.line, copy.column) == (100_001, column)
