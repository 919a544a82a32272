"""The hatchling build hook. `[tool.hatch.build.hooks.descant]` turns it on."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.plugin import hookimpl

from .building import generate_for_build, input_files


class BuildHook(BuildHookInterface[Any]):
    PLUGIN_NAME = "descant"

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if self.config:
            known = {"dependencies", "enable-by-default"}
            for key in self.config.keys() - known:
                if not key.startswith("require-runtime-"):
                    raise SystemExit(
                        f'descant: unknown key "{key}" in the table of the build hook;'
                        " descant's settings go in [tool.descant]"
                    )
        root = Path(self.root)
        # As artifacts they are packed even if git ignores them.
        build_data["artifacts"] += [f"/{name}" for name in generate_for_build(root)]
        if self.target_name == "sdist":
            for name in input_files(root):
                build_data["force_include"][str(root / name)] = name


@hookimpl
def hatch_register_build_hook() -> type[BuildHook]:
    return BuildHook
