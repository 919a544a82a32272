# Both run on every commit, since a grammar may have any name and may import others.
- id: descant
  name: descant generate
  description: Regenerate the parsers that [tool.descant] lists.
  entry: descant generate
  language: python
  pass_filenames: false
  always_run: true
- id: descant-check
  name: descant generate --check
  description: Fail if a parser that [tool.descant] lists is stale, and change nothing.
  entry: descant generate --check
  language: python
  pass_filenames: false
  always_run: true
