resource "queue" "jobs" {
  count = (var.create # A comment may end the line before.
    && length(var.names) > 0
    ? 1
  : 0)

  sizes = [
    for name in var.names : lookup(var.sizes, name, 1)
    * var.scale
    if name != ""
    && !contains(var.skipped, name)
  ]

  limits = {
    low = 1
    high = max(
      var.floor
      + 10,
      var.ceiling /* inline */ * 2,
    )
  }

  label = "${var.prefix}-%{if var.short}s%{else}long%{endif}"
  note  = <<-TEXT
    one
    + two
  TEXT

  retry {
    after = var.delay
    + 1
  }
}
