"""Made-up projection workbooks in the ONS's layout, and writers of the forms that they come in."""

import io
import struct
import zipfile
from xml.sax.saxutils import escape, quoteattr

import numpy as np
import xlsxwriter

YEARS = 4
MIGRATION = ("International_migration", "Cross_border_migration", "Total_migration")


def workbook(place="Wales (wa)", variant="Principal", base_year=2016, size=1000.0, tfr=1.6):
    """Return sheets by name. Its results are worked out here, person by age, without the engine."""
    ages = np.arange(126)
    fertility = np.full(32, tfr / 32)
    at_first = np.minimum(2e-5 * np.exp(np.arange(127) / 10.5), 0.9)  # From "Birth" to 125.
    dying = [at_first * np.exp(-0.015 * step) for step in range(YEARS)]
    young = size * np.exp(-(((ages - 25) / 15) ** 2)) * (ages < 80)
    abroad, across = (0.03 * young, 0.01 * young), (0.004 * young, 0.006 * young)
    total = (abroad[0] + across[0], abroad[1] + across[1])
    net = total[0] - total[1]
    joining = (net + np.append(net[1:], 0)) / 2

    people = [np.tile(size * np.cumprod(1 - at_first[:126]) * (ages < 105), (2, 1))]
    for risk in dying:
        start, end = people[-1], np.zeros((2, 126))
        end[:, 1:] = (start + joining - risk[1:] * (start + joining / 2))[:, :-1]
        births = fertility @ (start[1, 15:47] + end[1, 15:47]) / 2
        born = births * np.array([105, 100]) / 205
        end[:, 0] = born + net[0] / 2 - risk[0] * (born + net[0] / 4)
        people.append(end)

    years = [base_year + step for step in range(YEARS + 1)]
    periods = [f"{year} - {year + 1}" for year in years[:-1]]
    bands = {f"{age:4}": slice(age, age + 1) for age in range(105)}

    def flows(arriving, leaving):
        return [["Sex", "Age", "Flow", *periods]] + [
            [sex, age, flow, *[float(each[band].sum())] * YEARS]
            for flow, each in (("In", arriving), ("Out", leaving), ("Net", arriving - leaving))
            for sex in (1, 2)
            for age, band in (bands | {"105+": slice(105, None)}).items()
        ]

    oldest = {"105 - 109": slice(105, 110), "110 and over": slice(110, None)}
    by_mother, from_birth = range(15, 47), list(enumerate(["Birth", *range(126)]))
    head = ["Sex", "Age", *periods]
    return {
        "Contents": [["Coverage:  ", place], [], ["Projection type:  ", variant]],
        "Population": [["Sex", "Age", *map(str, years)]]
        + [
            [sex, age, *(float(each[sex - 1, band].sum()) for each in people)]
            for sex in (1, 2)
            for age, band in (bands | oldest).items()
        ],
        "Fertility_assumptions": [head]
        + [[2, age, *[1000 * tfr / 32] * YEARS] for age in by_mother],
        "Mortality_assumptions": [head]
        + [
            [sex, age, *(float(100_000 * risk[index]) for risk in dying)]
            for sex in (1, 2)
            for index, age in from_birth
        ],
        # These two are results, and wrong, so that reading them would show.
        "Births": [head] + [[2, age, *[900] * YEARS] for age in by_mother],
        "Deaths": [head]
        + [[sex, age, *[127 - index] * YEARS] for sex in (1, 2) for index, age in from_birth],
        **dict(zip(MIGRATION, (flows(*abroad), flows(*across), flows(*total)), strict=True)),
    }


def as_xlsx(sheets):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    return out.getvalue()


def xml_of(worksheets, prolog=""):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    opening = f'<?xml version="1.0"?>{prolog}<Workbook xmlns="{space}" xmlns:ss="{space}">'
    return f"{opening}{worksheets}</Workbook>".encode()


def as_xml(sheets):
    """Empty rows and cells are left out, as Excel leaves them, with `ss:Index` after the gap."""

    def place(items, index):
        return f' ss:Index="{index + 1}"' if index and items[index - 1] in ("", []) else ""

    def cells(row):
        return "".join(
            f'<Cell{place(row, index)}><Data ss:Type="{kind}">{escape(str(cell))}</Data></Cell>'
            for index, cell in enumerate(row)
            if cell != "" and (kind := "String" if isinstance(cell, str) else "Number")
        )

    return xml_of(
        "".join(
            f"<Worksheet ss:Name={quoteattr(name)}><Table>"
            + "".join(f"<Row{place(rows, i)}>{cells(r)}</Row>" for i, r in enumerate(rows) if r)
            + "</Table></Worksheet>"
            for name, rows in sheets.items()
        )
    )


def as_zip(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def record(kind, body=b""):
    return struct.pack("<2H", kind, len(body)) + body


def as_xls(cells, shared=b"", stream_name="Workbook"):
    """Return one sheet of `cells`, which are records, in the smallest compound file that works."""

    def start(kind):
        return record(0x809, struct.pack("<4H2I", 0x600, kind, 0, 0, 0, 0))

    def head(offset):
        return start(5) + record(0x85, struct.pack("<IH", offset, 0) + b"\1\0S") + shared + end

    end = record(0x0A)
    stream = head(len(head(0))) + start(0x10) + cells + end
    stream = stream.ljust(max(4096, -(-len(stream) // 512) * 512), b"\0")
    sectors, free, last = len(stream) // 512, 0xFFFFFFFF, 0xFFFFFFFE
    tables = sectors // 127 + 1

    def entry(name, kind, child, first, size):
        text = f"{name}\0".encode("utf-16-le")
        return struct.pack(
            "<64sHBB3I36xIQ", text, len(text), kind, 1, free, free, child, first, size
        )

    chain = [*range(1, sectors), last, last, *[0xFFFFFFFD] * tables]
    listed = [*range(sectors + 1, sectors + 1 + tables), *[free] * (109 - tables)]
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H10x8I109I",
        0x3E,
        3,
        0xFFFE,
        9,
        6,
        tables,
        sectors,
        0,
        4096,
        last,
        0,
        last,
        0,
        *listed,
    )
    folder = entry("Root Entry", 5, 1, last, 0) + entry(stream_name, 2, free, 0, len(stream))
    table = struct.pack(f"<{len(chain)}I", *chain).ljust(512 * tables, b"\xff")
    return header + stream + folder.ljust(512, b"\0") + table
