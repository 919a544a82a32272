"""From the plan of a module to its text, through Jinja2 and black."""
