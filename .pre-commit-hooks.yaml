# Both run on every commit, since a grammar may have any name and may import others.
- id: descant
  name: descant generate
  description: Regenerate the parsers that [tool.descant] lists.
  entry: descant generate --tracked
  language: python
  pass_filenames: false
  always_run: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: "3.2.0"
- id: descant-check
  name: descant generate --check
  description: Fail if a parser that [tool.descant] lists is stale, and change nothing.
  entry: descant generate --tracked --check
  language: python
  pass_filenames: false
  always_run: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: "3.2.0"
