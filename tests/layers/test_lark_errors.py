"""Lark's exceptions, and what the layer refuses."""

import pickle

import pytest

from tests.layers.beside_lark import agreed, both

JSON = """
?start: value
?value: object | array | STRING | NUMBER
array: "[" [value ("," value)*] "]"
object: "{" [pair ("," pair)*] "}"
pair: STRING ":" value
%import common.ESCAPED_STRING -> STRING
%import common.NUMBER
%ignore /\\s/
"""


def failure(side, text):
    with pytest.raises(side.UnexpectedInput) as caught:
        side.Lark_StandAlone().parse(text)
    return caught.value


@pytest.mark.parametrize("text", ["", '{"a" 1}', '{"a"\n\t?}', "[1,\n", "[1,]", "?"])
def test_the_attributes(text):
    def scenario(side):
        error = failure(side, text)
        found = [type(error).__name__, error.line, error.column, error.pos_in_stream]
        found += [error.get_context(text), error.token_history]
        found += [isinstance(error, side.ParseError), isinstance(error, side.LexError)]
        if isinstance(error, side.UnexpectedToken):
            found += [error.token, sorted(error.expected), sorted(error.accepts)]
        else:
            found += [error.char, sorted(error.allowed)]
        return found, sorted(str(error).splitlines())

    agreed(both(JSON), scenario)


@pytest.mark.parametrize("text", ["[1,", '{"a"\n 1}', "[?"])
@pytest.mark.parametrize(
    "grammar",
    [JSON, JSON + "%extend value: value value"],
    ids=["LALR(1)", "ambiguous"],
)
def test_the_errors_of_an_earley_grammar(grammar, text):
    def scenario(side):
        error = failure(side, text)
        types = getattr(error, "allowed", None) or error.expected
        position = error.line, error.column, error.pos_in_stream
        return type(error).__name__, position, sorted(set(types))

    agreed(both(grammar, parser="earley"), scenario)


def test_only_the_types_that_can_come_are_expected():
    module, _ = both(JSON)
    assert failure(module, "[1 2]").expected == {"COMMA", "RSQB"}
    assert failure(module, "1 2").expected == {"$END"}


@pytest.mark.parametrize("text", ["[1,]", "[?"])
def test_an_error_can_be_pickled(text):
    error = failure(both(JSON)[0], text)
    assert str(pickle.loads(pickle.dumps(error))) == str(error)


def test_match_examples():
    examples = {
        "no value": ['{"a":}', '{"a":'],
        "no comma": ["[1 2]"],
        "trailing comma": ["[1,]"],
    }

    def scenario(side):
        parse = side.Lark_StandAlone().parse
        labels = []
        for text in ['{"b": }', "[3 4]", "[5,]", "{1}"]:
            with pytest.raises(side.UnexpectedInput) as caught:
                parse(text)
            labels.append(caught.value.match_examples(parse, examples))
        return labels

    assert agreed(both(JSON), scenario) == [*examples, None]


def test_the_dynamic_lexer_takes_no_postlexer():
    module, _ = both(JSON, parser="earley")
    with pytest.raises(module.ConfigurationError, match="not supported"):
        module.Lark_StandAlone(postlex=module.PythonIndenter())


def test_too_deep_a_text_is_a_parse_error():
    module, _ = both(JSON)
    with pytest.raises(module.ParseError, match="nested more deeply"):
        module.Lark_StandAlone().parse("[" * 100_000)


@pytest.mark.parametrize(
    "use",
    [
        lambda m: m.Lark("start: A"),
        lambda m: m.Lark.open("g.lark"),
        lambda m: m.Lark_StandAlone(lexer_callbacks={"STRING": print}),
        lambda m: m.Lark_StandAlone(maybe_placeholders=False),
        lambda m: m.Lark_StandAlone(propagate_positions=bool),
        lambda m: m.Lark_StandAlone().parse("1", on_error=print),
        lambda m: m.Lark_StandAlone().lex("1"),
        lambda m: m.Lark_StandAlone().parse_interactive("1"),
    ],
)
def test_what_is_not_supported_says_so(use):
    module, _ = both(JSON)
    with pytest.raises(
        (module.ConfigurationError, AttributeError), match="not supported"
    ):
        use(module)
