"""The user's request. A .blend stores it as JSON keyed by name, so it survives catalog changes."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass
class Recipe:
    phenomenon: str = "columns"
    preset: str = ""  # Empty means the first preset.
    # Only the values that the user changed, by their path in a request. Lithogen fits the other
    # values to a surface.
    stated: dict[str, Any] = field(default_factory=dict)
    # The parameters that the last job ran with.
    resolved: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def parse(cls, text: str) -> "Recipe":
        return cls(**json.loads(text or "{}"))

    def text(self) -> str:
        return json.dumps(asdict(self))

    def choose(self, phenomenon: str, preset: str) -> None:
        """Parameters go back to the preset's. The seed and the output options stay."""
        if (phenomenon, preset) != (self.phenomenon, self.preset):
            self.phenomenon, self.preset, self.resolved = phenomenon, preset, {}
            self.stated = {p: v for p, v in self.stated.items() if not p.startswith("parameters.")}

    def arguments(self, **options: Any) -> list[str]:
        """Returns the arguments of `lithogen`. `options` are output options, and override `stated`.
        """
        values = {
            "output_options.purpose": "film",
            **self.stated,
            **{f"output_options.{name}": value for name, value in options.items()},
        }
        return [
            "generate",
            self.phenomenon,
            *([f"--preset={self.preset}"] if self.preset else []),
            *(f"--set={p}={v if isinstance(v, str) else json.dumps(v)}" for p, v in values.items()),
        ]
