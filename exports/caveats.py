"""What must be said beside a chart, wherever it goes."""

import re

from popscope.exports.exhibit import Exhibit
from popscope.layouts import summary
from popscope.service import history_keys

# Advice on using the page means nothing in a file.
_HINT = re.compile(r"\b(Click|Choose) [^.]*\. ?")
_SAID = re.compile("not (a )?forecast")


def caveats_and_source(exhibit: Exhibit) -> tuple[str, str]:
    note = _HINT.sub("", exhibit.chart.note)
    remarks, found, source = note.rpartition("Source: ")
    remarks, source = (remarks, source) if found else (note, "Popscope.")
    is_past = exhibit.page == history_keys.PAGE and exhibit.link.past.topic != "equation"
    if not is_past and not _SAID.search(remarks + exhibit.scenario):
        remarks = f"{summary.CAVEAT} {remarks}"
    return remarks.strip(), source
