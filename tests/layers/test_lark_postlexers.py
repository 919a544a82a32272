"""A post-lexer written for Lark sees the same tokens, and gives the same trees."""

import pytest

from tests.layers.beside_lark import agreed, both

BLOCKS = r"""
start: _NL* block+
block: NAME ["(" NAME* ")"] _NL [_INDENT block+ _DEDENT]
NAME: /[a-z]+/
_NL: /(\r?\n[\t ]*)+/
%declare _INDENT _DEDENT
%ignore " "
"""
SUMS = r"""
start: (sum _END)+
sum: (NAME | TYPE) (PLUS NAME)* NL?
NAME: /[a-z]+/
NL: /\n/
PLUS: "+"
%declare _END TYPE
%ignore " "
"""


def indenting(side):
    class Blocks(side.Indenter):
        NL_type = "_NL"
        OPEN_PAREN_types = ("LPAR",)
        CLOSE_PAREN_types = ("RPAR",)
        INDENT_type = "_INDENT"
        DEDENT_type = "_DEDENT"
        tab_len = 4

    return side.Lark_StandAlone(postlex=Blocks(), propagate_positions=True)


@pytest.mark.parametrize(
    "text", ["\na\n  b(x\ny)\n    c\n\n  d\ne\n", "a\n\tb\n    c\n\t\td\n\t\t"]
)
@pytest.mark.parametrize("parser", ["lalr", "earley"])
def test_the_indenter(text, parser):
    agreed(both(BLOCKS, parser=parser), lambda side: indenting(side).parse(text))


@pytest.mark.parametrize("rule", ["(W | NUMBER)+", "start start | W | NUMBER"])
def test_under_earley_a_postlexer_makes_the_declared_terminals(rule):
    def scenario(side):
        class Numbers:
            always_accept = ()

            def process(self, stream):
                return (t.update("NUMBER") if t.isdigit() else t for t in stream)

        parser = side.Lark_StandAlone(postlex=Numbers())
        with pytest.raises(side.UnexpectedEOF):
            parser.parse("")
        return parser.parse("a 1 b")

    grammar = f'start: {rule}\nW: /\\w+/\n%declare NUMBER\n%ignore " "'
    assert "NUMBER" in repr(agreed(both(grammar, parser="earley"), scenario))


def test_the_indenters_errors():
    def scenario(side):
        parser = indenting(side)
        with pytest.raises(side.DedentError) as dedent:
            parser.parse("a\n    b\n  c\n")
        with pytest.raises(side.UnexpectedToken) as token:
            parser.parse("a\n  b c\n d\n")
        with pytest.raises(side.UnexpectedCharacters) as characters:
            parser.parse("a\n  b ?\n")
        found = str(dedent.value), token.value.token, characters.value.pos_in_stream
        return found, parser.parse("a\n")

    agreed(both(BLOCKS), scenario)


def test_without_a_postlexer_the_scanner_finds_the_blocks():
    module, _ = both(BLOCKS)
    text = "a\n  b\nc\n"
    assert module.Lark_StandAlone().parse(text) == indenting(module).parse(text)


def postlexed(side, process, always_accept=("NL", "PLUS", "NAME")):
    postlex = type("Own", (), {"process": staticmethod(process)})()
    postlex.always_accept = always_accept
    return side.Lark_StandAlone(postlex=postlex, propagate_positions=True)


def test_tokens_are_held_merged_retyped_and_added():
    def scenario(side):
        seen = []

        def process(stream):
            held = None
            for token in stream:
                seen.append(token)
                if token.type == "NL":
                    held = token
                elif held and token.type == "PLUS":
                    yield token.update(value=held + token)
                    held = None
                else:
                    if held:
                        yield held.update("_END")
                    yield token.update("TYPE") if token == "int" else token
                    held = None
            yield held.update("_END")

        return postlexed(side, process).parse("a\n + b\nint + c\n"), seen

    agreed(both(SUMS), scenario)


def test_a_token_without_a_position_and_an_early_end():
    def scenario(side):
        def process(stream):
            yield next(stream)
            yield side.Token("_END", ";")

        return postlexed(side, process).parse("a b ?").children

    agreed(both(SUMS), scenario)


def test_a_type_that_the_grammar_lacks_is_unexpected():
    def scenario(side):
        parser = postlexed(side, lambda stream: (t.update("EOF") for t in stream))
        with pytest.raises(side.UnexpectedToken) as caught:
            parser.parse(" a")
        return caught.value.token

    agreed(both(SUMS), scenario)


def test_a_faulty_postlexer_is_told_so():
    module, _ = both(SUMS)
    with pytest.raises(TypeError, match="must yield tokens"):
        postlexed(module, lambda stream: map(str, stream)).parse("a")
    with pytest.raises(module.ConfigurationError, match="OTHER in always_accept"):
        postlexed(module, iter, ["OTHER"])
