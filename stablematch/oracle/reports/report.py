"""The result of `verify`, as text, JSON and JUnit XML."""

import re
from dataclasses import asdict, dataclass
from typing import Any
from xml.etree import ElementTree

from stablematch.oracle.growth import Growth
from stablematch.oracle.reports.fault import Fault
from stablematch.support.words import counted, shown

_NOT_XML = re.compile("[^\t\n\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_CHARGES = {
    "invalid": "gave an invalid answer",
    "unstable": "gave an unstable matching",
    "not-optimal": "gave a stable matching that is not the {side}s' best",
    "crash": "crashed",
    "timeout": "ran out of time",
}


@dataclass(frozen=True)
class Report:
    """True only when the program passed. `str()` explains it."""

    __module__ = "stablematch.oracle"
    program: str
    passed: bool
    cases: int  # markets run, up to and including the first that failed
    fault: Fault | None
    reading: str  # how the program was called and read, as options
    expect: str
    seed: int
    run: dict[str, int]  # the number of markets of each kind
    largest: int  # the most people on one side in any of them
    not_run: tuple[str, ...]
    hints: tuple[str, ...]
    growth: tuple[Growth, ...]
    entry: str = ""  # what was run, if that was our choice

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        lines = [self._headline(), *[f"Found: {shown(self.entry)}"] * bool(self.entry)]
        lines += [f"Read as: {self.reading}", ""]
        if self.fault:
            lines += [str(self.fault), "", *(f"Hint: {hint}" for hint in self.hints)]
            reached = f"which had reached n = {self.largest:,}"
            lines.append(f"Found at market {self.cases:,} of the run, {reached}, with seed {self.seed}.")
        else:
            lines.append(f"Run, with seed {self.seed}:")
            lines += [f"{count:>9,}  {group}" for group, count in self.run.items()]
            lines += ["Not run:", *(f"  - {gap}" for gap in self.not_run)]
        if self.growth:
            lines += ["", "Growth (advice only):", *(f"  - {growth}" for growth in self.growth)]
        return "\n".join(lines)

    def as_json(self) -> dict[str, Any]:
        """What `--format json` prints."""
        fault = self.fault.as_json() if self.fault else None
        verdict, growth = "passed" if self.passed else "failed", [asdict(one) for one in self.growth]
        return vars(self) | {"fault": fault, "growth": growth, "entry": self.entry, "verdict": verdict}

    def _headline(self) -> str:
        side = "receiver" if self.expect == "receivers" else "proposer"
        if self.fault:
            return f"FAILED: {shown(self.program)} {_CHARGES[self.fault.kind].format(side=side)}."
        matching = "a stable matching" if self.expect == "stable" else f"the {side}-optimal matching"
        if "roommates" in self.run:
            matching = "a stable matching, or said rightly that there is none,"
        elif "ties" in self.run and self.expect != "stable":
            matching += ", or with ties a weakly stable one,"
        markets = f"{counted(self.cases, 'market')}, up to n = {self.largest:,}"
        return f"PASSED: {shown(self.program)} gave {matching} on {markets}."


def junit_xml(program: str, result: Report | Exception) -> bytes:
    """One test, which passes, fails, or has an error if the program could not be judged."""
    kind = "not-judged" if isinstance(result, Exception) else result.fault.kind if result.fault else ""
    return junit_document("stablematch verify", [junit_test(program, kind, str(result))])


def junit_test(name: str, kind: str, text: str) -> ElementTree.Element:
    """`kind` is that of the fault, "not-judged", or "" for a pass."""
    test = ElementTree.Element("testcase", classname="stablematch", name=_NOT_XML.sub("\ufffd", name))
    detail = ElementTree.SubElement(test, {"": "system-out", "not-judged": "error"}.get(kind, "failure"))
    detail.text = _NOT_XML.sub("\ufffd", text)
    if kind:
        detail.attrib = {"type": kind, "message": detail.text.split("\n")[0]}
    return test


def junit_document(title: str, tests: list[ElementTree.Element]) -> bytes:
    counts = {"tests": str(len(tests))}
    counts |= {f"{tag}s": str(sum(test[0].tag == tag for test in tests)) for tag in ("failure", "error")}
    root = ElementTree.Element("testsuites", counts)
    ElementTree.SubElement(root, "testsuite", counts, name=title).extend(tests)
    ElementTree.indent(root)
    document: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return document + b"\n"
