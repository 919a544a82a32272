"""`%scannerless`: rules that read characters, where no match is preferred for its length.

Such a grammar has no tokens to decide by, and builds only default trees. So it is lowered to
terms, which are simpler than the steps of `ir/`, and has decisions of its own:

- `lowering` and `left_recursion` give definitions that a top-down parser can follow.
- `stretches` finds the terms that a regex can read.
- `guesses` finds what to look at where the next character doesn't settle a choice.
"""
