"""The import hook that looks old names up in the table."""

import re
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from operator import attrgetter
from types import CodeType, ModuleType
from typing import Any

from crossbuck_compat.table import MOVED

OLD_MODULES = {old.partition(":")[0] for old in MOVED}
OLD_PACKAGES = {old.rpartition(".")[0] for old in OLD_MODULES}
SHADOWED: dict[tuple[ModuleType, str], object] = {}


def look_up(module: str, name: str) -> Any:
    if moved := MOVED.get(f"{module}:{name}"):
        return getattr(import_module(moved.partition(":")[0]), moved.partition(":")[2])
    if name == "__path__" and module in OLD_PACKAGES:
        return []
    if MOVED.get(module) and not name.startswith("__") and f"{module}.{name}" not in OLD_MODULES:
        return getattr(import_module(MOVED[module]), name)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class OldModule(ModuleType):
    """It stands where a module used to. What is set on it is set on the living one."""

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return [name for name in dir(self) if not name.startswith("_")]
        return look_up(self.__name__, name)

    def __dir__(self) -> list[str]:
        own = [old.partition(":")[2] for old in MOVED if old.startswith(f"{self.__name__}:")]
        living = MOVED.get(self.__name__)
        return sorted({*own, *(dir(import_module(living)) if living else ())})

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("__") or isinstance(value, OldModule):
            super().__setattr__(name, value)
            return
        place = self._place_of(name)
        if hasattr(*place):
            SHADOWED.setdefault(place, getattr(*place))
        setattr(*place, value)

    def __delattr__(self, name: str) -> None:
        """Patching tools undo their work like this, if a name is not in a module's own dict."""
        place = self._place_of(name)
        if place in SHADOWED:
            setattr(*place, SHADOWED.pop(place))
        else:
            delattr(*place)

    def _place_of(self, name: str) -> tuple[ModuleType, str]:
        moved = MOVED.get(f"{self.__name__}:{name}") or f"{MOVED.get(self.__name__)}:{name}"
        module, _, new_name = moved.partition(":")
        return import_module(module), new_name


class LivingModule(ModuleType):
    """A name that it has lost is set where that name has gone."""

    def __setattr__(self, name: str, value: Any) -> None:
        if self._has_lost(name) and not isinstance(value, ModuleType):
            setattr(OldModule(self.__name__), name, value)
        else:
            super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        if self._has_lost(name):
            delattr(OldModule(self.__name__), name)
        else:
            super().__delattr__(name)

    def _has_lost(self, name: str) -> bool:
        return name not in vars(self) and f"{self.__name__}:{name}" in MOVED


class OldLoader(SourceFileLoader):
    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return OldModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        pass

    def get_code(self, fullname: str) -> CodeType:
        """For `python -m`, which released Compose files use."""
        source = f"import runpy; runpy.run_module({MOVED[fullname]!r}, run_name='__main__')"
        return compile(source, fullname, "exec")


class LivingLoader(SourceFileLoader):
    """For a module that is still there, but has lost some of its names."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(look_up, module.__name__)
        module.__class__ = LivingModule
        for old, new in MOVED.items():
            if found := re.fullmatch(rf"{module.__name__}:(\w+)\.(\w+)", old):
                kind = getattr(module, found[1])
                # A method is shared as it is, so that it keeps its signature.
                setattr(kind, found[2], vars(kind).get(new) or property(attrgetter(new)))


class Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in OLD_MODULES:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:  # an upgrade can leave an empty folder behind
            return ModuleSpec(name, OldLoader(name, name))
        if isinstance(spec.loader, SourceFileLoader):
            spec.loader = LivingLoader(name, spec.origin)
        return spec
