"""Print the oldest version of each library that pyproject.toml allows, as pip constraints."""

import tomllib
from pathlib import Path

text = (Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8")
project = tomllib.loads(text)["project"]
extras = [project["optional-dependencies"][name] for name in ("app", "cluster", "r")]
for requirements in [project["dependencies"], *extras]:
    for requirement in requirements:
        name, floor = requirement.split(">=")
        print(f"{name}=={floor}")
