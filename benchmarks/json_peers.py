"""JSON for the other tools, each in the form its documentation recommends for speed.

All decode strings and numbers with the functions that descant's own JSON parser uses.
"""

import json

import lark
import lark_cython
from ply import lex, yacc

from generated.json_parser import PATTERNS, to_number, unquote

STRING, NUMBER = PATTERNS["STRING"], PATTERNS["NUMBER"]
TOKENS = f"""
STRING: /{STRING.replace("/", chr(92) + "/")}/
NUMBER: /{NUMBER}/
%ignore /[ \\t\\n\\r]+/
"""
LARK_VALUES = TOKENS + """
?start: value
?value: object | array | STRING -> string | NUMBER -> number
    | "true" -> true | "false" -> false | "null" -> null
object: "{" (member ("," member)*)? "}"
member: STRING ":" value
array: "[" (value ("," value)*)? "]"
"""


class Values(lark.Transformer):
    object = dict
    array = list

    def string(self, children):
        return unquote(children[0].value)

    def number(self, children):
        return to_number(children[0].value)

    def member(self, children):
        return unquote(children[0].value), children[1]

    def true(self, _):
        return True

    def false(self, _):
        return False

    def null(self, _):
        return None


def with_lark(**options):
    options |= {"parser": "lalr", "lexer": "basic", "maybe_placeholders": False}
    return lark.Lark(LARK_VALUES, transformer=Values(), **options).parse


def with_lark_cython():
    return with_lark(_plugins=lark_cython.plugins)


def with_pure_python_decoder():
    """The standard library's decoder with its C parts switched off."""
    decoder = json.JSONDecoder()
    decoder.parse_string = json.decoder.py_scanstring
    decoder.scan_once = json.scanner.py_make_scanner(decoder)

    def parse(text):
        fast = json.decoder.scanstring
        json.decoder.scanstring = json.decoder.py_scanstring
        try:
            return decoder.decode(text)
        finally:
            json.decoder.scanstring = fast

    return parse


class Ply:
    tokens = ("STRING", "NUMBER", "CONSTANT")
    literals = "{}[],:"
    t_ignore = " \t\n\r"
    t_STRING, t_NUMBER, t_CONSTANT = STRING, NUMBER, "true|false|null"
    start = "value"

    def t_error(self, token):
        raise ValueError(token)

    def p_error(self, token):
        raise ValueError(token)

    def p_string(self, p):
        "value : STRING"
        p[0] = unquote(p[1])

    def p_number(self, p):
        "value : NUMBER"
        p[0] = to_number(p[1])

    def p_constant(self, p):
        "value : CONSTANT"
        p[0] = None if p[1] == "null" else p[1] == "true"

    def p_empty(self, p):
        """value : '{' '}'
        | '[' ']'"""
        p[0] = {} if p[1] == "{" else []

    def p_container(self, p):
        """value : '{' members '}'
        | '[' items ']'"""
        p[0] = p[2]

    def p_first_member(self, p):
        "members : STRING ':' value"
        p[0] = {unquote(p[1]): p[3]}

    def p_next_member(self, p):
        "members : members ',' STRING ':' value"
        p[0] = p[1]
        p[0][unquote(p[3])] = p[5]

    def p_first_item(self, p):
        "items : value"
        p[0] = [p[1]]

    def p_next_item(self, p):
        "items : items ',' value"
        p[0] = p[1]
        p[0].append(p[3])


def with_ply():
    rules = Ply()
    lexer = lex.lex(module=rules, reflags=0)
    parser = yacc.yacc(module=rules, debug=False, write_tables=False)
    return lambda text: parser.parse(text, lexer=lexer)
