"""Trying something on a copy of this process, so that many trials can share one beginning."""

import gc
import os
import pickle
import traceback
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def in_a_copy(work: Callable[[], T]) -> T:
    reading, writing = os.pipe()
    child = os.fork()
    if not child:
        try:
            os.close(reading)
            gc.disable()  # it would touch, and so copy, every page of memory
            with os.fdopen(writing, "wb") as pipe:
                pickle.dump(work(), pipe)
        except BrokenPipeError:
            pass  # the parent has been stopped
        except Exception:
            traceback.print_exc()
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        answer = pipe.read()
    os.waitpid(child, 0)
    if not answer:
        raise ChildProcessError("a trial ended with no result")
    result: T = pickle.loads(answer)
    return result
