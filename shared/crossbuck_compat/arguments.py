"""For a function that has only given one of its arguments another name."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any


def with_old_name(function: Callable[..., Any], old: str, new: str) -> Callable[..., Any]:
    def call(*args: Any, **keywords: Any) -> Any:
        return function(*args, **{new if key == old else key: v for key, v in keywords.items()})

    async def call_and_wait(*args: Any, **keywords: Any) -> Any:
        return await call(*args, **keywords)

    adapter: Any = wraps(function)(call_and_wait if inspect.iscoroutinefunction(function) else call)
    signature = inspect.signature(function)
    takes = [p.replace(name=old) if p.name == new else p for p in signature.parameters.values()]
    adapter.__signature__ = signature.replace(parameters=takes)
    return adapter  # type: ignore[no-any-return]
