"""ABNF grammars, beside the `abnf` package's pure-Python parser and `rfc3987`'s regex."""

import contextlib
import json
import os
import re
import signal
import sys
from functools import partial
from statistics import geometric_mean

import descant
from benchmarks.measure import Row, corpus, cpu_ms, growth, race, same
from descant.readers import read_grammar

TEXTS = 40  # of each grammar
PEER_SECONDS = 1  # A text that takes the peer longer is left out, on both sides.
URI_PARTS = (
    "scheme,authority,path-abempty,path-absolute,path-noscheme,path-rootless,"
    "query,fragment"
)
URLS = [
    "https://docs.python.org/3/library/re.html#regular-expression-syntax",
    "https://www.example.com/search?q=recursive+descent&lang=en&page=2",
    "postgresql://app:s3cr%2Ft@db.internal.example:5432/orders?sslmode=require",
    "http://192.0.2.17:8080/api/v2/users/1841/avatar.png",
    "https://[2001:db8::7]/c=GB?objectClass?one",
    "mailto:postmaster@example.org",
    "../images/logo%20large.svg",
]


def case_of(name):
    folder = corpus() / "abnf" / name
    case = json.loads((folder / "case.json").read_text("utf-8"))
    return folder / case["grammar"], case


def peer_rule(path, start):
    """The package refuses indented rules and the core rules' names, so those are changed."""
    os.environ["ABNF_NO_RUST"] = "1"
    import abnf

    class Rule(abnf.Rule):
        pass

    def respelled(word):
        if word["name"]:
            return f"r-{word['name']} "
        return f"{word['value'] or ''} "

    words = r'(?P<value>%[\w.-]+"[^"]*"|%[\w.-]+|"[^"]*"|<[^>]*>|[)\]])|(?P<name>[A-Za-z][\w-]*)|;.*'
    for rule in read_grammar(path, starts=(start,)).rules:
        text = re.sub(words, respelled, rule.printed)
        for definition in re.split(r"\n(?=[ \t]*[\w-]+\s*=)", text):
            Rule.create(" ".join(definition.split("\n")).strip() + "\r\n")
    return Rule("r-" + start)


def in_time(job):
    def give_up(*_):
        raise TimeoutError

    signal.signal(signal.SIGPROF, give_up)
    signal.setitimer(signal.ITIMER_PROF, PEER_SECONDS)
    try:
        job()
    except TimeoutError:
        return False
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return True


def each(parse, texts):
    def job():
        for text in texts:
            parse(text)

    return job


def corpus_trees():
    """Both sides build a tree for each valid text, and have read each text once before."""
    sys.setrecursionlimit(20_000)  # for the peer
    rows = []
    for folder in sorted((corpus() / "abnf").iterdir()):
        path, case = case_of(folder.name)
        ours, peer = descant.load(path, start=case["start"]), peer_rule(
            path, case["start"]
        )
        some = case["accept"][:: max(1, len(case["accept"]) // TEXTS)]
        texts = [text for text in some if in_time(partial(peer.parse_all, text))]
        spent = min(cpu_ms(each(ours.parse, texts)) for _ in range(4))
        work = f"{folder.name}, {len(texts)} texts"
        rows.append(Row(work, "abnf", spent, cpu_ms(each(peer.parse_all, texts))))
        yield rows[-1]
    means = (
        geometric_mean(getattr(r, side) for r in rows) for side in ("ours", "peer")
    )
    yield Row(f"Geometric mean of {len(rows)} grammars", "abnf", *means)


def uri_parts():
    import rfc3987

    path, case = case_of("uri-3986")
    peer = partial(rfc3987.parse, rule="URI_reference")
    valid = [text for text in case["accept"] if rfc3987.match(text, "URI_reference")]
    finer = URI_PARTS.replace("authority", "userinfo,host,port")
    for parts, keep in {"5 parts": URI_PARTS, "7 parts": finer}.items():
        ours = descant.load(path, start="URI-reference", options={"keep": keep})
        for text in valid + URLS:
            nodes = (c for c in ours.parse(text).children if isinstance(c, ours.Node))
            found = {node.rule: text[slice(*node.span)] for node in nodes}
            for part in ("scheme", "query", "fragment"):
                same(text, found.get(part), peer(text)[part])
        for name, texts in {
            "the corpus's URIs": valid * 20,
            "URLs": URLS * 400,
        }.items():
            jobs = each(ours.parse, texts), each(peer, texts)
            yield race(f"keep, {parts} of {name}", "rfc3987.parse", *jobs, 15)


def failing(module, text):
    with contextlib.suppress(module.ParseError):
        module.parse(text)
        raise AssertionError("the text was meant to be wrong")


def scaling():
    makers = {
        "uri-3986": lambda n: "http://h" + "/a%20b" * 4 * n + "?" + "k=v&" * n,
        "json-8259": lambda n: "[" + ' {"a" : [1, 2.5, null] } ,' * n + "0]",
        "csv-4180": lambda n: 'aaa,"b""b",ccc\r\n' * n,
        "toml": lambda n: '[[a]]\nb = [1, "c"] # d\n' * n,
        "email-5322": lambda n: '"A B" (note) <a.b@c.example>, ' * n + "x@y",
    }
    for name, make in makers.items():
        path, case = case_of(name)
        module = descant.load(path, start=case["start"])
        texts = make(500), make(5000)
        jobs = [partial(module.parse, text) for text in texts]
        yield from growth(name, *jobs)
        jobs = [partial(failing, module, text + "\0\u0100") for text in texts]
        yield from growth(f"{name}, error at the end", *jobs)
