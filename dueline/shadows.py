"""Keeping a user's own `sim.py` or `scheduler.py` from being run in place of dueline's."""

import sys
from importlib.util import find_spec
from pathlib import Path

_PACKAGES = ("scheduler", "sim", "scenarios", "reports")


def refuse_shadows() -> None:
    """Raise ImportError if one of the names leads elsewhere. It imports nothing."""
    home = Path(__file__).resolve().parent.parent
    for name in _PACKAGES:
        spec = sys.modules[name].__spec__ if name in sys.modules else find_spec(name)
        origin = Path(spec.origin) if spec and spec.origin else None
        if origin and origin.resolve() != home / name / "__init__.py":
            rival = origin.parent if origin.stem == "__init__" else origin
            raise ImportError(
                f"{rival} hides dueline's own package {name}; rename it", name=name, path=str(rival)
            )
