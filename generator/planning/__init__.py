"""From decided routines to the plan of a module: what to write, but not its syntax."""
