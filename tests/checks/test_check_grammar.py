import pytest

from descant.checks import check_grammar
from descant.readers import read_grammar


def check(text):
    return check_grammar(read_grammar(text=text))


@pytest.mark.parametrize(
    "text",
    [
        's: "a" s | ε',
        's: s? "a"',
        '%drop "+" /a/\n%describe "+" "a plus"\ns: PLUS /a/\nPLUS: "+"',
        's: "a"? ++ ","',
        's: "a" ++ (","?)',
        's: s "a" EOF | EOF',
        's: "a" EOF s | "b"',
        '%start s t\ns: "a"\nt: "b"',
        's: NOTE\nNOTE: "(" (NOTE | /./)*? ")"',
        's: A B\nA: "a"\nB: "a" %in other',
        's: A\nA: X Y\nX: "a"\nY: "a"',
        's: (x="a" | x="b" y="c") | x+="d"*',
        's: xs="a" ++ ops+="," | (xs+="b")* xs+="c"',
        's: from="a" -> Import',
        'e: "-" e | l=e "+" (r=e) %left | e "-" e %same | e "!" %left | "n"',
        'e: "-" e %right | e "^" e %same | "n"',
    ],
)
def test_sound_grammars(text):
    assert check(text) == []


@pytest.mark.parametrize(
    ("text", "code", "place", "words"),
    [
        ("", "no-rules", "1:1", "add a rule"),
        ('S: "a"', "no-rules", "1:1", "write s or `S`"),
        ('s: trem trem\nterm: "a"', "undefined-name", "1:4", "did you mean 'term'?"),
        ("s: name\nNAME: /a/", "undefined-name", "1:4", "did you mean NAME?"),
        ('s: E\n`E`: "a"', "undefined-name", "1:4", "did you mean `E`"),
        ("s: A\nA: B", "undefined-name", "2:4", "token B"),
        ('s: A\nA: "a" %as B', "undefined-name", "2:12", "token B"),
        ('%start t\ns: "a"', "undefined-name", "1:8", "rule 't'"),
        ('%start A\ns: A\nA: "a"', "undefined-name", "1:8", "A is a token"),
        ('%skip WS\ns: "a" WS', "undefined-name", "1:7", "also used here"),
        ('%skip ws\ns: "a"\nws: " "', "undefined-name", "1:7", "'ws' is a rule"),
        ('%skip EOF\ns: "a"', "undefined-name", "1:7", "end of input"),
        ('%greedy t\ns: "a"', "undefined-name", "1:9", "rule 't'"),
        ('%backtrack t\ns: "a"', "undefined-name", "1:12", "rule 't'"),
        ('%soft A\ns: "a"', "undefined-name", "1:7", "token A"),
        ('%drop A\ns: "a"', "undefined-name", "1:7", "token A"),
        ('%comments A\ns: "a"', "undefined-name", "1:11", "token A"),
        ('%describe t "x"\ns: "a"', "undefined-name", "1:11", "rule 't'"),
        ("%indent NL IN OUT\ns: IN OUT", "undefined-name", "1:9", "token NL"),
        ('s: s "a"\ns: t\nt: "b"', "duplicate-rule", "2:1", "first definition"),
        ("s: A\nA: /a/\nA: /b/", "duplicate-token", "3:1", "defined twice"),
        ('s: A B\nA: "+"\nB: "+"', "duplicate-token", "3:1", 'A and B both name "+"'),
        ('s: E\nE: E "+" t | t\nt: "a"', "bad-token", "2:10", "write e or `E`"),
        ('s: A\nA: x="a"', "bad-token", "2:4", "label 'x'"),
        ('s: A\nA: "a" EOF', "bad-token", "2:8", "EOF"),
        ('s: A\nA: ~"a"', "bad-token", "2:4", "[^abc]"),
        ('s: E\nE: E "+" | "a"', "left-recursive-token", "2:1", "write e or `E`"),
        ('s: A\nA: /x*/ B | "a"\nB: A "b"', "left-recursive-token", "2:1", "through B"),
        ("s: A\nA: B\n%token B", "bad-token", "2:4", "B, which has no pattern"),
        ('%drop "a" "b"\ns: "a"', "stray-terminal", "1:11", "warning"),
        ('%describe /a/ "x"\ns: A\nA: /a/', "stray-terminal", "1:11", "error"),
        ('s: "a" ""', "empty-literal", "1:8", "ε"),
        ('%skip W\ns: " "\nW: " "', "skipped-token", "2:4", "warning"),
        ('s: "a"\nu: "c"\nt: u t?', "unreachable-rule", "3:1", "same goes for 'u'"),
        ('s: t t\nt: "(" t ")"', "unproductive-rule", "2:1", "rule 't'"),
        ('s: s "a" | t\nt: t "b"', "unproductive-rule", "2:1", "rule 't'"),
        ("a: b\nb: a", "unproductive-rule", "1:1", "'a' and 'b'"),
        ('a: b | "x"\nb: a', "cycle", "1:1", "through 'b'"),
        ('a: n (x+=a)+ n | "x"\nn: "y"?', "cycle", "1:1", "'a' can be just 'a'"),
        ('a: a a | "x" | ε', "cycle", "1:1", "rule 'a'"),
        ('a: a EOF | "x"', "cycle", "1:1", "rule 'a'"),
        ('s: gap* "."\ngap: "-"?', "nullable-loop", "1:4", "rule 's' repeats gap"),
        ('s: (("a"?)*)+', "nullable-loop", "1:4", "rule 's'"),
        ('s: ("a" | EOF)+', "nullable-loop", "1:4", "rule 's'"),
        ('s: "a"? ++ (","?)', "nullable-loop", "1:4", "separator"),
        ('s: EOF s "a" | "b"', "recursion-behind-eof", "1:8", "rule 's'"),
        ('s: e t | "b"\nt: s "a"\ne: EOF?', "recursion-behind-eof", "1:6", "rule 't'"),
        ('s: (x="a" x="b")*', "label-in-loop", "1:5", "x+="),
        ('s: "a" ++ x=","', "label-in-loop", "1:11", "x+="),
        ('s: x="a" ("b" | x="c")', "duplicate-label", "1:17", "set twice"),
        ('s: x=(x="a" "b")', "duplicate-label", "1:7", "set twice"),
        ('s: (x="a" | x+="b")', "duplicate-label", "1:13", "both = and +="),
        ('s: "a" -> None', "bad-name", "1:11", "keyword"),
        ('s: x²="a"', "bad-name", "1:4", "label"),
        ('e: "n" %left | e "+" e', "misplaced-mark", "1:4", "no operator"),
        ('e: e "!" %same | "n"', "misplaced-mark", "1:4", "the first"),
        ('e: e "*" e %left | e "+" e | "n"', "missing-mark", "1:20", "%left"),
        ('e: "-" e | e "+" e %same | "n"', "missing-mark", "1:12", "%left"),
        (
            'e: e "+" e %left | e "-" e %same %right | "n"',
            "conflicting-marks",
            "1:20",
            "%right and %left",
        ),
    ],
)
def test_one_finding(text, code, place, words):
    (found,) = check(text)
    assert (found.code, f"{found.line}:{found.column}") == (code, place)
    assert words in str(found)
    assert found.remedies


def test_all_findings_come_in_one_run():
    found = check('s: a b c\na: NOPE\nb: b "x"\nc: ("y"?)* { 1 + }\nunused: "z"')
    assert [(problem.code, problem.severity) for problem in found] == [
        ("undefined-name", "error"),
        ("unproductive-rule", "error"),
        ("nullable-loop", "error"),
        ("bad-python", "error"),
        ("unreachable-rule", "warning"),
    ]


@pytest.mark.parametrize(
    ("last", "codes"),
    [("ε", []), ('r0 | "a"', ["cycle"]), ('"a" r0', ["unproductive-rule"])],
)
def test_long_chains(last, codes):
    chain = "".join(f"r{n}: r{n + 1}\n" for n in range(3000))
    assert [found.code for found in check(f"{chain}r3000: {last}")] == codes
