"""Tries mutants. Tests are collected once, and each mutant lives and dies in its own fork."""

import os
import signal
import sys
from collections.abc import Callable, Sequence
from types import CodeType

import pytest

from evidence.mutate.mutants import Mutant
from evidence.mutate.targets import ROOT, Target

LONGEST_TEST_CPU_S = 3
"""A test that takes longer has met an endless loop. Processor time ignores a busy machine."""


class CannotJudge(Exception):
    """The tests fail with no mutant, so their failing with one would mean nothing."""


def survivors(mutants: Sequence[Mutant], on_tried: Callable[[], object]) -> list[Mutant]:
    trials = Trials(mutants, on_tried)
    folders = sorted({str(ROOT / mutant.target.tests) for mutant in mutants})
    status = pytest.main(
        [
            *folders,
            "-qq",
            "--no-summary",
            "--tb=no",
            "--timeout=0",
            "--capture=no",
            "-p",
            "no:cacheprovider",
        ],
        [trials],
    )
    if trials.trouble or status != pytest.ExitCode.OK:
        raise CannotJudge(trials.trouble or "the tests could not be collected")
    return trials.survivors


class Trials:
    """A pytest plug-in that takes over once the tests have been collected."""

    def __init__(self, mutants: Sequence[Mutant], on_tried: Callable[[], object]) -> None:
        self.survivors: list[Mutant] = []
        self.trouble: str | None = None
        self._mutants = mutants
        self._on_tried = on_tried

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed:
            return True
        for target in dict.fromkeys(mutant.target for mutant in self._mutants):
            tests = [i for i in session.items if i.path.is_relative_to(ROOT / target.tests)]
            if not self._pass_unchanged(target, tests):
                break
            for mutant in self._mutants:
                if mutant.target is target:
                    self._try(mutant, tests)
            # The tests are now in another order, which must not be what failed them.
            if not self._pass_unchanged(target, tests):
                break
        return True

    def _pass_unchanged(self, target: Target, tests: list[pytest.Item]) -> bool:
        catcher = _catcher(target, compile(target.source, target.file, "exec"), tests)
        if catcher is not None:
            self.trouble = f"{tests[catcher].nodeid} fails with {target.file} unchanged"
        return catcher is None

    def _try(self, mutant: Mutant, tests: list[pytest.Item]) -> None:
        catcher = _catcher(mutant.target, mutant.code(), tests)
        if catcher is None:
            self.survivors.append(mutant)
        else:
            # The next mutant is a neighbour, so the same test is likely to catch it.
            tests.insert(0, tests.pop(catcher))
        self._on_tried()


def _catcher(target: Target, code: CodeType, tests: Sequence[pytest.Item]) -> int | None:
    """The place of the first test that fails with this code in place of the target."""
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        passed = False
        try:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            _install(target.module, code)
            passed = _all_pass(tests, lambda: os.write(writing, b"."))
        finally:
            os._exit(0 if passed else 1)
    os.close(writing)
    with os.fdopen(reading, "rb") as progress:
        begun = len(progress.read())
    return max(0, begun - 1) if os.waitpid(child, 0)[1] else None


def _install(name: str, code: CodeType) -> None:
    """Run a module again from other code, and hand the results to all that import or inherit."""
    namespace = vars(sys.modules[name])
    old = dict(namespace)
    exec(code, namespace)
    changed = [key for key, value in old.items() if namespace[key] is not value]
    for key in changed:
        for heir in type.__subclasses__(old[key]) if isinstance(old[key], type) else ():
            if heir.__module__ != name:
                heir.__bases__ = tuple(
                    namespace[key] if b is old[key] else b for b in heir.__bases__
                )
    for importer, module in list(sys.modules.items()):
        if importer.startswith(("crossbuck", "tests")):
            theirs = vars(module)
            theirs |= {k: namespace[k] for k in changed if k in theirs and theirs[k] is old[k]}


def _all_pass(tests: Sequence[pytest.Item], on_begun: Callable[[], object]) -> bool:
    for test, following in zip(tests, [*tests[1:], None], strict=True):
        on_begun()
        signal.setitimer(signal.ITIMER_PROF, LONGEST_TEST_CPU_S)
        # The hooks are called directly, because formatting a failure costs more than the test.
        try:
            test.ihook.pytest_runtest_setup(item=test)
            test.ihook.pytest_runtest_call(item=test)
            test.ihook.pytest_runtest_teardown(item=test, nextitem=following)
        except (Exception, pytest.fail.Exception):
            return False
    return True
