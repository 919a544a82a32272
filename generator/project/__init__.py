"""descant inside a user's project: its settings, its generated files and its builds."""
