"""Real specifications. These skip unless DESCANT_CORPUS names the outside test data.

Only a few run by default; DESCANT_WHOLE_CORPUS adds the rest.
"""

import json
import os
import re
from pathlib import Path

import pytest

import descant
from tests.helpers import accepts

CORPUS = Path(os.environ.get("DESCANT_CORPUS", "missing"))
QUICK = {"json-8259", "syslog-5424", "tel-3966", "uri-3986", "ntriples-1.2"}
FOLDERS = [
    case.parent
    for case in sorted(CORPUS.glob("[ae]bnf/*/case.json"))
    if case.parent.name in QUICK or os.environ.get("DESCANT_WHOLE_CORPUS")
]
pytestmark = pytest.mark.skipif(not FOLDERS, reason="DESCANT_CORPUS has no ABNF")

TURTLE = r"""
%skip WS /#[^\r\n]*/
%caseless "PREFIX" "BASE" "VERSION"
"""
# What each specification says only in prose.
PROSE = {
    "ntriples-1.2": r"%skip /[ \t]+/ /#[^\r\n]*/",
    "turtle-1.2": TURTLE,
    "trig-1.2": TURTLE + '%caseless "GRAPH"',
    "sparql-1.2": r"""
%skip WS /#[^\r\n]*/
%caseless except "a"
%override InsertData: "INSERT" "DATA" QuadData
%override DeleteData: "DELETE" "DATA" QuadData
%override DeleteWhere: "DELETE" "WHERE" QuadPattern
""",
    "xpath-1.0": """
%skip ExprWhitespace
%token Literal Number VariableReference
%dynamic NameTest NodeType FunctionName AxisName
""",
    "xpath-3.1": r"""
%skip S Comment
%token IntegerLiteral DecimalLiteral DoubleLiteral StringLiteral URIQualifiedName
%dynamic QName NCName Wildcard
""",
}


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_verdicts(folder):
    case = json.loads((folder / "case.json").read_text("utf-8"))
    starts = {case["start"]: case, **case.get("other_starts", {})}
    if folder.name in PROSE:
        text = f'%import "{case["grammar"]}"\n{PROSE[folder.name]}'
        module = descant.load(folder / "prose.descant", text=text, start=list(starts))
    else:
        module = descant.load(folder / case["grammar"], start=case["start"])
    for start, texts in starts.items():
        function = getattr(module, "parse_" + start.replace("-", "_"))
        assert [t for t in texts["accept"] if not accepts(module, t, function)] == []
        assert [t for t in texts["reject"] if accepts(module, t, function)] == []


@pytest.mark.parametrize(
    ("name", "count"),
    [("cookie-6265", 5), ("imap-3501", 4), ("sdp-4566", 2), ("spf-7208", 1)],
)
def test_the_fix_for_a_printed_grammar_works(name, count):
    folder = CORPUS / "abnf" / name
    start = json.loads((folder / "case.json").read_text("utf-8"))["start"]
    with pytest.raises(descant.GrammarError) as caught:
        descant.load(folder / "printed.abnf", start=start)
    message = str(caught.value)
    overrides = dict.fromkeys(re.findall(r"%override \S+: \.\.\.", message))
    assert len(overrides) == count
    lines = [re.search('%import "printed.abnf"', message)[0], *overrides]
    text = "\n".join(lines).replace("...", '"x"')
    grammar = descant.readers.read_grammar(folder / "g", text=text, starts=(start,))
    assert grammar.scannerless
