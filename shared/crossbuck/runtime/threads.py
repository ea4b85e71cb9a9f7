"""Blocking calls that a command need not wait for: a name's look-up, a stuck bus, a camera."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

T = TypeVar("T")


class _Daemons(ThreadPoolExecutor):
    """Python waits for a pool's own threads at exit, however long they hang."""

    def submit(self, call: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        future: Future[T] = Future()

        def work() -> None:
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(call(*args, **kwargs))
                except BaseException as error:
                    future.set_exception(error)

        threading.Thread(target=work, daemon=True).start()
        return future


def leave_hung_ones_behind() -> None:
    asyncio.get_running_loop().set_default_executor(_Daemons())
