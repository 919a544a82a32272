"""The scanner inside whole modules, where the parser steers it and reports its errors."""

import pytest

import descant

GENERICS = """
%contextual
%skip /\\s+/
COMMENT: /#.*/
NAME: /[a-z]+/
s: "let" NAME ":" type "=" NAME (">>" NAME)*
type: NAME ("<" type ">")?
"""
BLOCKS = r"""
%indent NEWLINE INDENT DEDENT "(" ")"
%skip /[ \t]+/
%soft "match"
NEWLINE: /\n/
NAME: /[a-z]+/
s: line*
line: NAME ("(" NAME ")")? NEWLINE | "match" NAME ":" NEWLINE INDENT line+ DEDENT
"""
STRINGS = """
NAME: /[a-z]+/
OPEN: '"' %push string
RIGHT: "}" %pop
TEXT: /[^"{]+/ %in string
LEFT: "{" %in string %push main
CLOSE: '"' %in string %pop
s: NAME | OPEN (TEXT | LEFT s RIGHT)* CLOSE
"""
BOTH_WAYS = pytest.mark.parametrize("extra", ["", "%contextual"])


def kinds(module, text):
    parts = module.parse(text).walk()
    return " ".join(part.kind for part in parts if isinstance(part, module.Token))


def failure(module, text):
    with pytest.raises(module.ParseError) as caught:
        module.parse(text)
    return caught.value


def test_comments_follow_the_context():
    module = descant.load(text=GENERICS + "%comments COMMENT")
    found = module.comments("let a: b<c<d>> #1\n= e #2")
    assert [comment.text for comment in found] == ["#1", "#2"]


@pytest.mark.parametrize("directive", ["%skip", "%comments"])
def test_context_splits_and_joins_brackets(directive):
    module = descant.load(text=f"{GENERICS}{directive} COMMENT")
    text = "let let: a<b<c>> = x >> y # why"
    assert kinds(module, text) == "let NAME : NAME < NAME < NAME > > = NAME >> NAME"
    error = failure(module, "letter: a = b")
    assert (error.column, error.found, error.expected) == (1, "letter", ("let",))


@BOTH_WAYS
def test_blocks_and_soft_keywords(extra):
    module = descant.load(text=BLOCKS + extra)
    assert (
        kinds(module, "match match:\n  match(\na)\n\nmatch")
        == "match NAME : NEWLINE INDENT NAME ( NAME ) NEWLINE DEDENT NAME NEWLINE"
    )
    error = failure(module, "match a:\n    b\n  c\n")
    assert (error.line, error.column) == (3, 3)
    assert "matches no enclosing block" in str(error)
    assert failure(module, "a\n  b\n").line == 2


@BOTH_WAYS
def test_interpolation(extra):
    module = descant.load(text=STRINGS + extra)
    assert (
        kinds(module, '"a{"{b}"}"')
        == "OPEN TEXT LEFT OPEN LEFT NAME RIGHT CLOSE RIGHT CLOSE"
    )
    error = failure(module, "a}")
    assert (error.column, error.found) == (2, "}")


@pytest.mark.parametrize("extra", ["", "%contextual"])
def test_under_indentation_a_rule_within_a_line_can_be_the_start(extra):
    module = descant.load(
        text=f'{extra}\n%recover\n%indent NL IN OUT\nNL: /\\n/\ns: (e NL)*\ne: "a" ++ "+"'
    )
    assert module.parse("a+a", module.parse_e) == module.parse("a+a").children[0]
    assert module.recover("a", module.parse_e)[1] == []
    with pytest.raises(module.ParseError, match="found end of input"):
        module.parse("a+", module.parse_e)


def test_partial_words_are_split_only_where_no_name_can_come():
    rules = '%contextual\nNAME: /[a-z]+/\ns: "in" NAME | "." (NAME | "in")\n'
    whole, partial = (descant.load(text=rules + d) for d in ("", "%partial_words"))
    with pytest.raises(whole.ParseError):
        whole.parse("index")
    assert [token.text for token in partial.parse("index").children] == ["in", "dex"]
    assert partial.parse(".index").children[1].text == "index"


RAW_BLOCKS = r"""
%indent NL IN OUT
%raw_indent
%recover
%lossless
%skip " "
NL: /\n[ \t]*/
NAME: /[a-z]+/
s: (NAME | NL | IN | OUT | "(" NAME ")")*
"""


def test_raw_indentation():
    module = descant.load(text=RAW_BLOCKS)
    text = " a\n\tb\n        c\n\nd\n e"
    kinds = " ".join(token.kind for token in module.parse(text).children)
    assert kinds == "NAME NL IN NAME NL NAME NL OUT NL NAME NL IN NAME OUT"
    assert "".join(token.text for token in module.tokens(text)) == text
    _, errors = module.recover("a\n  (b\n  c\n d\n)")
    assert [error.line for error in errors] == [2, 4, 5]
