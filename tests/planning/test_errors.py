import pytest

from tests.helpers import accepts, failure, parser

LIST = 's: "[" NUM ** "," "]"'


def test_the_message():
    module = parser(LIST)
    with pytest.raises(ValueError) as caught:
        module.parse("\n\n[1, 2 }", filename="file")
    assert str(caught.value) == (
        'file:3:7: expected "," or "]", found "}"\n[1, 2 }\n      ^'
    )
    assert caught.value.filename == "file"


def test_the_caret_stands_under_tabs_and_wide_characters():
    error = failure(parser("s: /\\w+/*"), "\t漢字 a ?")
    assert str(error).splitlines()[1:] == ["\t漢字 a ?", "\t       ^"]


def test_long_lines_and_lists_are_shortened_in_the_text_only():
    words = [f"k{n}" for n in range(40)]
    module = parser("s: (" + " | ".join(f'"{word}"' for word in words) + ")*")
    error = failure(module, "k1 " * 5000 + "?" + " k1" * 5000)
    assert len(error.expected) == 41 and error.column == 15001
    _, line, caret = str(error).splitlines()
    assert len(str(error)) < 400 and line[len(caret) - 1] == "?"


def test_a_byte_order_mark_changes_nothing():
    module = parser(LIST)
    assert module.parse("\ufeff[1]") == module.parse("[1]")
    assert str(failure(module, "\ufeff[1 2")) == str(failure(module, "[1 2"))


def test_bytes_are_refused():
    with pytest.raises(TypeError, match="decode"):
        parser(LIST).parse(b"[]")


def test_kinds_of_literals():
    module = parser('s: "EOF" "NUM" NUM "+"\nPLUS: "+"')
    kinds = [token.kind for token in module.parse("EOF NUM 1 +").children]
    assert kinds == ['"EOF"', '"NUM"', "NUM", "PLUS"]
    assert 'expected "+", found end of input' in str(failure(module, "EOF NUM 1"))


def test_locate():
    module = parser(LIST)
    places = [module.locate("a\r\nb\rc\n", offset) for offset in (0, 1, 3, 5, 7)]
    assert places == [(1, 1), (1, 2), (2, 1), (3, 1), (4, 1)]


def first_line(error):
    return str(error).splitlines()[0].removeprefix("<input>:")


def test_control_characters_do_not_reach_the_terminal():
    error = failure(parser("s: /[^?]/*"), "a\x1b[2J\x08\u202e\ud800?\x07")
    line, caret = str(error).split("\n")[1:]
    assert line == "a\ufffd[2J\ufffd\ufffd\ufffd?\ufffd" and caret == " " * 8 + "^"


DESCRIBED = """
%describe sum "an expression"
%describe atom "an operand"
%describe NAME "a name"
%describe ";" "a semicolon"
s: "let" NAME "=" sum ";" | "return" sum? ";" | "do" call
call: NAME "(" ")" "!" | sum "?"
sum: sum "+" atom | atom
atom: NUM | NAME | NAME "(" ")" | "(" sum ")"
"""
TABLE = """
%describe e "an expression"
e: "-" e | e "+" e %left | e "<" e %nonassoc | NUM
"""


@pytest.mark.parametrize(
    ("rules", "text", "words"),
    [
        (DESCRIBED, "let", "a name"),
        (DESCRIBED, "let a =", "an expression"),
        (DESCRIBED, "let a = 1 +", "an operand"),
        (DESCRIBED, "let a = 1", '"+" or a semicolon'),
        (DESCRIBED, "return", "an expression or a semicolon"),
        (DESCRIBED, "do", "an expression"),
        (TABLE, "", "an expression"),
        (TABLE, "1 + -", "an expression"),
        (TABLE, "1 <", "an expression"),
        # The same tokens, but not the rule.
        ('%describe v "a value"\ns: "a" v | "b" NUM\nv: NUM', "b", "NUM"),
        ('%describe v "a value"\ns: "a" v ";"\nv: NUM?', "a", 'a value or ";"'),
    ],
)
def test_descriptions_change_only_the_text(rules, text, words):
    error = failure(parser(rules), text)
    assert first_line(error).endswith(f"expected {words}, found end of input")
    plain = "\n".join(line for line in rules.split("\n") if "%describe" not in line)
    assert error.expected == failure(parser(plain), text).expected


def with_string(pattern):
    return f"s: (NAME | STRING)*\nSTRING: {pattern}"


def with_comment(pattern):
    rules = 's: (NAME (("/" | "*") "*"? NAME)* ";")*'
    return f"%skip /\\s+/ COMMENT\n{rules}\nCOMMENT: {pattern}"


ESCAPES = with_string(r'/"(?:[^"\\\n]|\\["n])*"/')
TRIPLE = with_string(r'/r?(?:"""(?s:.*?)"""|"[^"\n]*")/')
LAZY = with_comment(r"/\/\*.*?\*\//s")
JOINED = r"""
s: (NAME | STRING)*
OPEN: "'" %more %push string
PIECE: /[^'\n?]/ %in string %more
STRING: "'" %in string %pop
"""
MODES = """
s: (NAME | OPEN (TEXT | LEFT s RIGHT)* CLOSE)*
OPEN: '"' %push string
RIGHT: "}" %pop
TEXT: /[^"{]+/ %in string
LEFT: "{" %in string %push main
CLOSE: '"' %in string %pop
"""


@pytest.mark.parametrize("recover", [False, True])
@pytest.mark.parametrize(
    ("rules", "text", "offset", "name"),
    [
        (ESCAPES, 'a "b\\" c\n"d"', 2, "string"),
        (ESCAPES, 'a "b\\', 2, "string"),
        (ESCAPES, 'a "b\\q"', 2, None),
        ("%contextual\n" + ESCAPES, 'a "b', 2, "string"),
        ('%describe STRING "a label"\n' + ESCAPES, '"b', 0, "label"),
        (with_string(r"""/(["']).*?\1/"""), "a 'b\"", 2, "string"),
        (with_string(r"""'"' (/\\./ | /./)*? '"'"""), 'a "b', 2, "string"),
        (with_string(r'/"([^"\\]+|\\.)*"/'), '"' + "b" * 99, 0, "string"),
        (TRIPLE, 'a """b\nc', 2, "string"),
        (TRIPLE, 'a r"b', 2, "string"),
        (TRIPLE, 'a "" ?', 5, None),
        (LAZY, "a; /* b", 3, "comment"),
        (LAZY, "a /* b c\nd", 2, "comment"),
        (LAZY, "a / * b c", 8, None),
        (with_comment(r"/\/\*[^*]*\*+(?:[^\/*][^*]*\*+)*\//"), "/* a *", 0, "comment"),
        (with_comment('"/*" (COMMENT | /./s)*? "*/"'), "a /* b c", 2, "comment"),
        (with_comment(r"/\{[^}]*\}/"), "a; { b\nc", 3, "comment"),
        ('s: (PATH | NAME "/" NAME)*\nPATH: /\\/[^\\/]+\\//', "a / b ?", 6, None),
        (JOINED, "a 'b", 2, "string"),
        (JOINED, "a 'b\n'", 2, "string"),
        (JOINED, "a 'b?'", 4, None),
        (MODES, '"a" "b {"c"} d', 4, "string"),
        (MODES, '"a" ?', 4, None),
    ],
)
def test_what_is_unterminated_is_reported_where_it_starts(
    rules, text, offset, name, recover
):
    error = failure(parser(rules, recover=recover), text)
    assert error.offset == offset
    assert (first_line(error).partition("an unterminated ")[2] or None) == name


def test_an_unterminated_opener_keeps_its_other_meaning():
    assert parser(LAZY).parse("a /* b;")
    error = failure(parser(ESCAPES), '"a')
    assert (error.expected, error.found) == (("EOF", "NAME", "STRING"), '"')


@pytest.mark.parametrize("shape", ["", "%comments /#.*/"])
def test_depth_under_contextual(shape):
    module = parser(f'%contextual\n{shape}\ns: "(" s ")" | NUM')
    error = failure(module, "(" * 5000)
    assert "nested" in str(error) and error.found == "(" and error.offset < 1001


@pytest.mark.parametrize(
    ("text", "valid"),
    [
        ("a:\n\t\\\nb\n", True),
        ("a:\r\n\t\\\r\nb\r\n", True),
        ("a:\n\\\n  b\n", True),
        ("a\n  // skipped with its line end\nb\n", True),
        (" \\\nb", False),
    ],
)
def test_a_joined_line_keeps_its_indentation(text, valid):
    rules = r"""
%indent NEWLINE INDENT DEDENT
%skip /[ \t]+/ /\\\r?\n/ /\/\/.*\n/
NEWLINE: /\r?\n/
s: (NAME NEWLINE | NAME ":" NEWLINE INDENT s DEDENT)+
"""
    assert accepts(parser(rules), text) == valid


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a\n  b\n", "expected end of input or NAME, found an indented line"),
        ("a:\nb\n", 'expected an indented line, found "b"'),
        ("a:\n  b\nc\n", 'expected NAME or "end", found the end of the block'),
        ("a b\n", 'expected ":" or end of line, found "b"'),
        ("a:\n  b\n  end\n", 'expected ".", found end of line'),
    ],
)
def test_indentation_is_described_in_plain_words(blocks, text, message):
    assert message in str(failure(blocks, text))


@pytest.fixture(scope="module")
def blocks():
    return parser(
        "%indent NL IN OUT\n%skip / +/\nNL: /\\n/\ns: line*\n"
        'line: NAME NL | NAME ":" NL IN line+ "end" "." NL OUT'
    )


def test_a_closer_without_an_opener_is_named():
    module = parser('OPEN: "{" %push main\nCLOSE: "}" %pop\ns: (OPEN s CLOSE)*')
    assert '1:4: "}" closes something that was never' in str(failure(module, "{} }"))


def test_text_is_shown_as_typed_and_up_to_its_first_line_end():
    module = parser(r"""s: ("\\frac" | ROOT) ("\\binom" | TEXT)
        ROOT: "\\sqrt"
        TEXT: /<[^>]*>/""".replace("        ", ""))
    error = failure(module, r"\binom")
    assert r'expected "\sqrt" or "\frac", found "\binom"' in str(error)
    error = failure(module, "<one\r\ntwo>")
    assert 'found "<one..."' in str(error) and "two" not in str(error)
    assert error.found == "<one\r\ntwo>"
    assert r'found "<\x1b>"' in str(failure(module, "<\x1b>"))
