"""The Jinja2 templates: the only place that knows Python syntax."""
