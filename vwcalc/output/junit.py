"""The outcome of `check` as JUnit XML."""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from vwcalc.output.text import visible
from vwcalc.working.corpus import FileReport


def as_junit(reports: Sequence[FileReport]) -> str:
    root = Element("testsuites", name="vwcalc check")
    for report in reports:
        file = visible(report.path)
        suite = SubElement(root, "testsuite", name=file, time=f"{report.seconds:.3f}")
        for verdict in report.verdicts:
            case = SubElement(suite, "testcase", classname=file, name=visible(verdict.name))
            if not verdict.passed:
                SubElement(case, "failure", message=visible(verdict.detail))
        if report.errors:
            error = SubElement(SubElement(suite, "testcase", classname=file, name="solve"), "error")
            error.set("message", visible(report.errors[0].headline()))
            error.text = "\n".join(visible(str(finding)) for finding in report.errors)
        elif not report.verdicts:
            SubElement(
                SubElement(suite, "testcase", classname=file, name="solve"), "skipped", message="nothing to check"
            )
    for element in (root, *root):
        counts = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
        element.attrib |= {name: str(len(element.findall(f".//{tag}"))) for name, tag in counts.items()}
    indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, encoding="unicode") + "\n"
