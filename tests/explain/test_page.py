from html.parser import HTMLParser

import pytest

MARKUP = """\
%skip / +/
TAG: /<b>[&"']*<\\/b>/
s: "<script>alert(1)</script>" `</svg><img src=x>` | "&amp;" TAG { "</pre><hr>" }
`</svg><img src=x>`: `a b` | `a-b` | '" onclick="x' | "{{ 6 * 7 }}"
`a b`: "1"
`a-b`: "2"
"""


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.text = [], [], ""
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes += attrs

    def handle_data(self, data):
        self.text += data

    def values(self, name):
        return [value for key, value in self.attributes if key == name]


@pytest.fixture
def page(run, tmp_path):
    def page(grammar, *flags):
        path = tmp_path / "page.html"
        assert run("explain", grammar, "--html", path, *flags)[:2] == (0, "")
        return Page(path.read_text("utf-8"))

    return page


@pytest.mark.parametrize(
    ("grammar", "rules"),
    [("micro.bnf", 13), ("dangling_else.bnf", 2), ("indirect.bnf", 2), (MARKUP, 4)],
)
def test_every_link_leads_to_one_place_in_the_page(page, grammar, rules):
    found = page(grammar)
    ids, links = found.values("id"), found.values("href")
    assert len(ids) == len(set(ids))
    assert {f"#{name}" for name in ids if name.startswith("rule-")} <= set(links)
    assert set(links) <= {f"#{name}" for name in ids}
    assert found.tags.count("svg") == rules
    assert not found.values("src") and "url(" not in found.text


def test_grammar_text_stays_text(page):
    found = page(MARKUP)
    assert not {"script", "img", "hr", "link"} & set(found.tags)
    assert not found.values("onclick")
    for text in ("<script>alert(1)</script>", '"&amp;"', "{{ 6 * 7 }}", "</pre><hr>"):
        assert text in found.text


def test_the_functions_are_those_of_the_module(page, run):
    module = run("generate", "arithmetic.bnf").out
    functions = [part for part in module.split("\n\n\n") if "def parse_" in part]
    text = page("arithmetic.bnf").text
    assert len(functions) == 3 and all(function in text for function in functions)


def test_a_conflict_has_its_example(page):
    assert "i b t i b t a e a" in page("dangling_else.bnf").text
    assert "def parse_S" in page("dangling_else.bnf", "--greedy").text


def test_a_wide_table_lists_its_entries(page):
    words = " | ".join(f'"word{n}"' for n in range(60))
    found = page(f"s: w w\nw: {words}")
    assert "grid" not in found.values("class")
    assert "#written-61" in found.values("href")
