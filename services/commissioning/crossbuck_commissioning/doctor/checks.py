"""One thing that was looked at, and how it stands."""

from dataclasses import dataclass
from typing import Literal

Area = Literal["site", "broker", "ports", "radios", "pins", "camera", "keys", "disk"]
Result = Literal["passed", "failed", "not-checked", "not-applicable"]


@dataclass(frozen=True)
class Check:
    area: Area
    name: str
    result: Result
    detail: str
    mend: str | None = None


@dataclass(frozen=True)
class Subject:
    area: Area
    name: str

    def passed(self, detail: str) -> Check:
        return Check(self.area, self.name, "passed", detail)

    def failed(self, detail: str, mend: str) -> Check:
        return Check(self.area, self.name, "failed", detail, mend)

    def not_checked(self, why: str) -> Check:
        return Check(self.area, self.name, "not-checked", why)

    def not_applicable(self, why: str) -> Check:
        return Check(self.area, self.name, "not-applicable", why)
