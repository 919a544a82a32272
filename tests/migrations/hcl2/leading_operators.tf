# Each operator that the post-lexer joins to the line break before it.
locals {
  arithmetic = (
    var.base
    + var.extra
    * 2
    / 4
    % 3
  )
  comparisons = (
    var.a
    == 1
    && var.b
    != 2
    || var.c
    < 3
    || var.d
    >= 4
    && var.e
    > 5
    && var.f
    <= 6
  )
  choice = (
    var.enabled
    ? "on"
    : "off"
  )
  negative = -2
  after    = 1
}
