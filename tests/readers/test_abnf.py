"""The ABNF reader. The longer grammars follow RFCs from memory, faults of layout and all."""

import pytest

import descant
from descant.readers import read_grammar
from tests.helpers import accepts, shape


def abnf(text, **options):
    return descant.load(text=text, format="abnf", **options)


def rules(text, **options):
    return read_grammar(text=text, format="abnf", **options).rules


def problems(text, **options):
    with pytest.raises(descant.GrammarError) as caught:
        abnf(text, **options)
    return caught.value.diagnostics


PLAIN = """\
list = item *( "," item )
item = 1*ALPHA / %x30-39 / "(" list ")"
"""
PAGE_BREAK = """\
list = item *( "," item )
item = 1*ALPHA /

Author & Other              Standards Track                    [Page 12]
\f
RFC 9999                    A Title = Words                 January 2031

       %x30-39 / "(" list ")"
"""
LAYOUTS = {
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "margins": '      list = item\n*( "," item )\n item\n  = 1*ALPHA\n/ %x30-39 / "(" list ")"',
    "page break": PAGE_BREAK,
    "headings": f"4.1.  Lists\n\nThe rules:\n<CODE BEGINS>\n{PLAIN}<CODE ENDS>\n Figure 1: A",
    "any case": PLAIN.replace('( "," item', '( "," ITEM').replace("ALPHA", "alpha"),
    "=/": 'list = item *("," item)\nitem = 1*ALPHA\nItem =/ %d48-57\nitem =/ "(" <list> ")"',
    "no-break spaces": PLAIN.replace(" ", "\xa0"),
    "printed twice": PLAIN + PLAIN,
    "comments": PLAIN.replace("\n", ' ; a "b = <c\n'),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout_changes_nothing(layout):
    assert rules(LAYOUTS[layout]) == rules(PLAIN)


def test_a_function_carries_its_rule_without_the_page_break():
    doc = abnf(PAGE_BREAK).parse_item.__doc__
    assert doc.split() == PLAIN.splitlines()[1].split()


@pytest.mark.parametrize(
    ("body", "good", "bad"),
    [
        ('"ask"', ["ask", "ASK", "aSk"], ["a\u017fk", "as\u212a"]),
        ('%s"aB" %i"c"', ["aBc", "aBC"], ["abc"]),
        ('"é"', ["é"], ["É"]),
        ("%x41.42 %d67 %b1000100", ["ABCD"], ["abcd"]),
        ("%xD800-DFFF / %x10FFFE-7FFFFFFF", ["\ud800", "\U0010ffff"], ["a"]),
        ('("a" / "ab") "c"', ["ac", "abc"], ["ab"]),
        ('*"a" "a"', ["a", "aaa"], [""]),
        ('"x" 0<pchar> 0b ""', ["x"], ["xx"]),
        ("2*3DIGIT *2SP 2*BIT", ["1201", "123  011"], ["120", "1234 01"]),
        ("1*255ALPHA", ["a" * 255], ["a" * 256, ""]),
        ('*("a" / *"b") 2["c"]', ["", "abbac", "cc"], ["ccc"]),
        ("LWSP HEXDIG", [" \r\n\tf", "0"], ["\r\n0", "g"]),
    ],
)
def test_elements(body, good, bad):
    module = abnf(f"a = {body}")
    assert [text for text in good + bad if accepts(module, text)] == good


def test_a_grammar_may_redefine_a_core_rule():
    module = abnf('s = char CRLF\nchar = "x" / "\\" DIGIT\nCRLF = [CR] LF')
    assert shape(module.parse("\\1\n")) == "s(char(\\1) CRLF(\n))"
    assert accepts(abnf("s = DIGIT\nDIGIT = <0-9 as per [RFC5234]>"), "7")
    assert accepts(abnf('s = BIT\nBIT =/ "2"'), "1")


URN = """\
   namestring    = assigned-name [ rq-components ] [ "#" f-component ]
   assigned-name = "urn" ":" NID ":" NSS
   NID           = (alphanum) 0*30(ldh) (alphanum)
   ldh           = alphanum / "-"
   NSS           = pchar *(pchar / "/")
   rq-components = [ "?+" r-component ] [ "?=" q-component ]
   r-component   = pchar *( pchar / "/" / "?" )
   q-component   = pchar *( pchar / "/" / "?" )
   f-component   = *pchar
   alphanum      = ALPHA / DIGIT
   pchar         = alphanum / "%" 2HEXDIG / "-" / ":" / "=" / "+"
"""


def test_nodes_and_tokens():
    tree = abnf(URN).parse("URN:a-1:%41/")
    assert shape(tree) == (
        "namestring(assigned-name(URN: NID(a-1) : NSS(pchar(%41) /)) rq-components())"
    )
    assert tree.children[1].span == (12, 12)


def test_keep():
    module = abnf(URN, options={"keep": "nid, q-component"}, visitor=True)
    tree = module.parse("urn:ab:c?=d#e")
    assert shape(tree) == "namestring(urn: NID(ab) :c?= q-component(d) #e)"
    assert tree.find("NID").text == "ab"
    assert shape(module.parse("c/d", module.parse_NSS)) == "NSS(c/d)"
    (problem,) = problems(URN, options={"keep": "NSSS"})
    assert (problem.code, problem.remedies[0]) == ("bad-option", "did you mean NSS?")


def test_rules_that_derive_themselves():
    module = abnf("""\
tagged-ext-comp = astring /
                  tagged-ext-comp *(SP tagged-ext-comp) /
                  "(" tagged-ext-comp ")"
astring         = 1*ALPHA
""")
    assert accepts(module, "a (b (c) d) e")
    assert not accepts(module, "a (b")


def test_padding_that_only_the_end_decides():
    module = abnf("""\
base64       = *(4base64-char) [base64-end]
base64-char  = ALPHA / DIGIT / "+" / "/"
base64-end   = (2base64-char "==") / (3base64-char "=")
""")
    assert shape(module.parse("QUJDRA==")) == "base64(QUJD base64-end(RA==))"
    assert not accepts(module, "QUJDR===")


SMTP = """\
Path     = "<" [ A-d-l ":" ] Mailbox ">"
A-d-l    = "@" Domain *( "," "@" Domain )
Mailbox  = 1*atext "@" Domain
Domain   = <a name, as in
           Section 2.3.5>
Greeting = "220 " 1*ALPHA CRLF
"""


def test_only_what_the_start_needs_must_be_there():
    found = [(p.code, p.line) for p in problems(SMTP)]
    assert found == [("undefined-name", 3), ("prose-value", 4)]
    module = abnf(SMTP, start="greeting")
    assert accepts(module, "220 x\r\n")
    assert not hasattr(module, "parse_Path")


def importing(tmp_path, text, **files):
    for name, content in files.items():
        (tmp_path / f"{name}.abnf").write_text(content, encoding="utf-8")
    return descant.load(tmp_path / "main.descant", text=text)


def test_supplying_rules_natively(tmp_path):
    text = """
%import "smtp.abnf"
%override atext: ALPHA | DIGIT
%override domain: LABEL ++ "."
LABEL: /[a-z]+/
"""
    module = importing(tmp_path, text, smtp=SMTP)
    assert shape(module.parse("<a1@b.c>")) == "Path(< Mailbox(a1@ Domain(b.c)) >)"


def test_supplying_rules_from_another_document(tmp_path):
    http = 'Host = uri-host ":" port\nport = <port, see [URI]>\nuri-host = <host>'
    uri = "host = 1*ALPHA\nPort = 1*DIGIT"
    text = '%import "http.abnf"\n%import "uri.abnf"\n%import "more.abnf"\n'
    text += "%override uri-host: host"
    module = importing(tmp_path, text, http=http, uri=uri, more='PORT =/ "*"')
    assert shape(module.parse("a:*")) == "Host(uri-host(host(a)) : Port(*))"


def test_a_rule_that_cannot_be_read_can_be_overridden(tmp_path):
    http = "Allow = 1#method\nmethod = 1*ALPHA"
    (problem,) = problems(http)
    assert 'a *( OWS "," OWS a )' in problem.remedies[0]
    text = '%import "http.abnf"\n%override Allow: method ++ ","'
    assert accepts(importing(tmp_path, text, http=http), "GET,PUT")


def test_rules_as_tokens_of_a_native_grammar(tmp_path):
    text = """
%import "urn.abnf"
%token namestring
%skip / +/
names[list[str]]: found=namestring ++ ";"  { [name.text for name in found] }
"""
    module = importing(tmp_path, text, urn=URN)
    assert module.parse("urn:ab:c ; urn:de:f") == ["urn:ab:c", "urn:de:f"]


@pytest.mark.parametrize(
    ("text", "code", "column", "hint"),
    [
        ('a = "x" | "y"', "syntax", 9, '"/"'),
        ("a = 'x'", "syntax", 5, "double quotes"),
        ('a ::= "x"', "syntax", 3, "--format ebnf"),
        ("a = “x”", "odd-character", 5, "straight"),
        ('a = ("x"', "syntax", 9, "closing bracket"),
        ("a = %x4G", "syntax", 5, "%x41"),
        ("a = %x42-41", "bad-set", 5, "smaller"),
        ("a = %x110000", "bad-set", 5, "10FFFF"),
        ('a = 3*2"x"', "syntax", 5, "smaller"),
        ('a = 1*99999999999"x"', "too-large", 5, "Python"),
        ('a = 999(999("x"))', "too-complex", 1, "rules of their own"),
        ('a = "x"\na = "y"', "duplicate-rule", 1, "=/"),
        ('a =/ "x"', "prose-value", 1, "%import"),
        ("a = " + "(" * 900 + "b" + ")" * 900, "too-deep", None, "inner part"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(text, code, column, hint):
    (problem,) = problems(text)
    assert problem.code == code
    assert column in (None, problem.column)
    assert hint in problem.remedies[0]
