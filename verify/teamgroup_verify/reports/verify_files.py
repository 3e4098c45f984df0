"""Write the reports of ``verify`` into its ``--out`` folder."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from teamgroup_ref.io.atomic import write_atomically
from teamgroup_ref.io.json_files.text import dumps
from teamgroup_verify.campaign.report import Report
from teamgroup_verify.campaign.tally import Sizes
from teamgroup_verify.claims.claim import Claim
from teamgroup_verify.reports import slack
from teamgroup_verify.reports.ci_formats import junit, markdown
from teamgroup_verify.reports.pages import origin_of

OUTPUTS = ("junit.xml", "summary.md", "report.html", "report.json", "ratios.png", *slack.OUTPUTS)


def write_outputs(
    folder: Path,
    report: Report,
    claims: Sequence[Claim],
    points: Mapping[str, Collection[tuple[float, float]]],
    sizes: Sizes,
    command: str,
) -> None:
    """Write the files in ``OUTPUTS``, for a run that has finished or was interrupted.

    ``points`` holds each claim's pairs of bound and ratio, and ``sizes`` the ratios by size.
    """
    from teamgroup_verify.reports.verify_page import write_page  # matplotlib is slow to import

    write_atomically(folder / "junit.xml", junit(report))
    write_atomically(folder / "summary.md", markdown(report))
    write_atomically(folder / "report.json", dumps(report.to_data(), depth=3) + "\n")
    write_page(folder, report, claims, points, sizes, origin_of(command))
