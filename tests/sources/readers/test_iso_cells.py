"""Times that a workbook holds as ISO text."""

import zipfile
from datetime import datetime

import pytest

from .test_stray_cells import CELL, with_rows

ISO = '<c t="d"><v>{}</v></c>'.format
CLOCKS = {
    "09:04:59.999999999996802": "09:05:00",
    "09:10:00.000000000003197": "09:10:00",
    "09:11:00.2499997": "09:11:00.25",
    "09:12:00.123455999999": "09:12:00.123456",
    "09:13:00.123456789": "09:13:00.123456",
    "09:14:59.999999": "09:14:59.999999",
    "09:15:59.999": "09:15:59.999",
}
EXPECTED = [datetime.fromisoformat(f"2024-03-14 {clock}") for clock in CLOCKS.values()]


def sheet(load, *rows):
    header = [CELL(name) for name in ("day", "time", "event")]
    cells = [[ISO("2024-03-14"), ISO(time), CELL("A")] for time in rows]
    return with_rows(load, "".join(f"<row>{''.join(row)}</row>" for row in (header, *cells)))


@pytest.mark.parametrize(("form", "time"), [("{}", "day,time"), ("2024-03-14T{}", "time"), ("2024-03-14T{}Z", "time")])
def test_noise_goes_and_true_fractions_stay(load, form, time):
    load(sheet(load, *map(form.format, CLOCKS)), time=time)
    assert load.events("timestamp") == EXPECTED


def test_only_a_time_with_a_date_can_reach_the_next_day(load):
    assert load(sheet(load, "2024-03-14T23:59:59.9999999")).first_time == datetime(2024, 3, 15)
    summary = load(sheet(load, "23:59:59.9999999"), time="day,time")
    assert summary.first_time == datetime(2024, 3, 14, 23, 59, 59, 999999)


@pytest.mark.parametrize(
    ("kind", "form", "time"), [("time", "PT{}H{}M{}S", "day,time"), ("date", "2024-03-14T{}:{}:{}", "time")]
)
def test_noise_in_ods(load, kind, form, time):
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    typed = f'<table:table-cell office:value-type="{kind}" office:{kind}-value="{form}"/>'.format
    rows = [text("day") + text("time") + text("event")]
    rows += [text("2024-03-14") + typed(*clock.split(":")) + text("A") for clock in CLOCKS]
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(path := load.folder / "data.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<office:body><table:table table:name="S">{table}</table:table></office:body>')
    load(path, time=time)
    assert load.events("timestamp") == EXPECTED
