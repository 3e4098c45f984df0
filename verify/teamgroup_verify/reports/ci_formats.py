"""Present the report of ``verify`` in the formats that CI shows: JUnit XML and Markdown."""

import re
from xml.etree import ElementTree

from teamgroup_verify.campaign.report import Report
from teamgroup_verify.reports.failures import account, accounts, explanation
from teamgroup_verify.reports.tables import Table, conclusion, headline, remarks, tables
from teamgroup_verify.text import printable

_MARKUP = re.compile(r"[\\`*_\[\]<>|&~@#$!]|:(?=//)")


def junit(report: Report) -> str:
    """Return JUnit XML with a test case for each claim, each failure, and the run as a whole."""
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name="teamgroup verify")

    def case(name: str, outcome: str | None = None, message: str = "", text: str = "") -> None:
        names = {"classname": "teamgroup", "name": printable(name)}
        element = ElementTree.SubElement(suite, "testcase", names)
        if outcome:
            ElementTree.SubElement(element, outcome, message=printable(message)).text = text

    failed = {failure.property for failure in report.failures}
    for failure in report.failures:
        case(failure.property, "failure", explanation(failure), "\n".join(account(failure)))
    for claim in report.claims:
        if claim.id in failed:
            continue
        if claim.verdict == "refuted" and claim.expected == "holds":
            cause = f"it is broken by the failure(s) of {', '.join(sorted(failed))}"
            case(claim.id, "failure", cause, printable(cause))
        else:
            case(claim.id, None if claim.verdict == "holds" else "skipped", claim.verdict)
    for lost in report.lost:
        case(lost, "error", "no result")
    case("the run reached its end", "error" if report.interrupted else None, "interrupted")
    case("the run is complete", "error" if report.incomplete else None, report.incomplete or "")
    if report.unconfirmed and report.ok:
        case("all that was asked is confirmed", "error", report.unconfirmed)

    suite.set("tests", str(len(suite)))
    for attribute, tag in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
        suite.set(attribute, str(len(suite.findall(f"*/{tag}"))))
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode") + "\n"


def inert(value: object) -> str:
    """Escape a user's text for Markdown, by writing its markup characters as numeric entities."""
    return _MARKUP.sub(lambda found: f"&#{ord(found[0])};", printable(str(value)))


def markdown_table(table: Table) -> list[str]:
    """Return the lines of a table in Markdown, followed by an empty line."""
    rule = ["--:" if name in table.numeric else ":--" for name in table.header]
    rows = (table.header, rule, *table.rows)
    return [*(f"| {' | '.join(map(inert, row))} |" for row in rows), ""]


def markdown(report: Report) -> str:
    """Return a Markdown summary: the verdict, the failures, the tables and the remarks."""
    lines = [f"## teamgroup verify: {inert(conclusion(report))}", "", inert(headline(report)), ""]
    for first, *rest in accounts(report.failures):
        lines += [f"**Failure.** {inert(first)}", "", *(f"    {line}" for line in rest), ""]
    for table in tables(report):
        lines += markdown_table(table)
    return "\n".join([*lines, *(f"- {inert(remark)}" for remark in remarks(report)), ""])
