"""CSV as people save it gives the result of the clean file, or an error that names the place and the fix."""

import bz2
import gzip
import io
import lzma
import zipfile

import pytest
from facts import assert_mentions

from umepi_db import InputError

CLEAN = 'time,event,utility\n1,Café,2.5\n2,"Tea, green",1234.75\n10,007,3\n'
EXPECTED = [(1, "Café", "2.5"), (2, "Tea, green", "1234.75"), (10, "007", "3")]
BODY = CLEAN.partition("\n")[2]


def zipped(**members):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as file:
        for name, content in members.items():
            file.writestr(name, content)
    return archive.getvalue()


MESSY = {
    "clean": CLEAN,
    "bom": "\ufeff" + CLEAN,
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("\n", "\r\n", 2),
    "doubled cr": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "ctrl-z": CLEAN + "\x1a",
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped(inner=CLEAN),
    "tabs": "time\tevent\tutility\n1\tCafé\t2.5\n2\tTea, green\t1234.75\n10\t007\t3\n",
    "pipes": "time|event|utility\n1|Café|2.5\n2|Tea, green|1234.75\n10|007|3\n",
    "aligned with spaces": 'time event  utility\n1    Café   2.5\n2    "Tea, green" 1234.75\n10   007    3\n',
    "semicolons": "time;event;utility\n1;Café;2,5\n2;Tea, green;1.234,75\n10;007;3\n",
    "sep line": "sep=^\ntime^event^utility\n1^Café^2.5\n2^Tea, green^1234.75\n10^007^3\n",
    "titles": 'Sales; all "shops"\n\nEvent,exported today,\n' + CLEAN,
    "empty rows": "\n" + CLEAN.replace("\n2,", "\n\n,,\n  \n2,") + ",,\n\n",
    "only rows of commas": CLEAN + ",,\n",
    "header again": CLEAN.replace("\n2,", "\ntime,event,utility\n2,"),
    "header case and padding": ' TIME ,"Event",Utility\xa0\n' + BODY,
    "padding": 'time, event, utility\n 1 , Café\xa0, 2.5 \n2, "Tea, green", 1234.75\n10,\t007 ,3\n',
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "trailing delimiters on rows": "time,event,utility\n" + BODY.replace("\n", ",,\n"),
    "short rows": "time,event,utility,note\n" + BODY,
    "index column": ',time,event,utility\n0,1,Café,2.5\n1,2,"Tea, green",1234.75\n2,10,007,3\n',
    "notes on several lines": 'time,event,utility,note\n1,Café,2.5,"a\nb"\n2,"Tea, green",1234.75,5" nail\n10,007,3,\n',
    "whole floats as times": 'time,event,utility\n1.0,Café,2.5\n2.00,"Tea, green",1234.75\n1e1,007,3\n',
}


@pytest.mark.parametrize("kind", MESSY)
def test_messy_files_read_like_the_clean_one(load, kind):
    summary = load.text(MESSY[kind])
    assert load.events() == EXPECTED
    assert (summary.rows, summary.warnings) == (3, ())


def test_a_western_code_page_is_assumed_aloud(load):
    (warning,) = load.text(CLEAN.encode("cp1252")).warnings
    assert load.events() == EXPECTED
    assert "'Café'" in warning and "encoding=" in warning


@pytest.mark.parametrize(("name", "encoding"), [("Молоко", "cp1251"), ("緑茶です", "shift_jis")])
def test_other_code_pages_must_be_named(load, name, encoding):
    content = f"time,event\n1,a\n2,{name}\n".encode(encoding)
    assert "line 3 is not valid utf-8" in load.refusal(content)
    load.text(content, encoding=encoding)
    assert load.events("event") == ["a", name]


def test_one_stray_byte_does_not_turn_utf8_into_a_code_page(load):
    assert "line 5 is not valid utf-8" in load.refusal(CLEAN.encode() + b"11,\xe9,1\n")


def test_quotes_escaped_with_a_backslash(load):
    load.text('time,event\n1,"5\\" nail, \\"long\\""\n')
    assert load.events("event") == ['5" nail, "long"']
    load.text('time,event\n\n1,"C:\\dir\\"\n')
    assert load.events("event") == ["C:\\dir\\"]


def test_a_type_is_not_decided_on_the_first_rows(load):
    load.text("time,event,utility\n" + "1,7,1\n" * 50_000 + "2,007,0.25\n")
    assert load.events() == [(1, "7", "50000"), (2, "007", "0.25")]


def test_lines_are_counted_as_an_editor_shows_them(load):
    content = 'Title\ntime,event,utility,note\n1,A,1,"two\nlines"\n\n2,B,abc,\n3,,1,\n'
    message = load.refusal(content)
    assert "data.csv, line 6: 'abc' in column 'utility'" in message and "skip_bad_rows=True" in message
    load.text(content, skip_bad_rows=True)
    assert load.rejects() == [(6, "unreadable amount"), (7, "empty event")]


def test_a_row_with_too_many_fields_is_not_shifted(load):
    content = "time,event,utility\n1,A,1\n2,5,5,3\n"
    assert_mentions(load.refusal(content), "line 3", "4 fields", "header has 3")
    load.text(content, skip_bad_rows=True)
    assert (load.events(), load.rejects()) == ([(1, "A", "1")], [(3, "malformed row")])


@pytest.mark.parametrize("rest", ["3,C\n", '3,C\n4,D"\n5,E\n'])
def test_a_stray_quote_swallows_no_rows(load, rest):
    assert "line 3 opens a quote" in load.refusal('time,event\n1,A\n2,"B\n' + rest)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("\n \n", "is empty"),
        ("time,event\n", "has no rows"),
        ("time,event\n1,\n", ("No row", "empty event: 1")),
        ("time,event\n1,a\0b\n", ("line 2", "NUL byte")),
        ("time,event,event\n1,A,B\n", ("more than one column", "'event'")),
        ("time;Events;price\n1;A;2\n", ("event='Events'", "'time', 'Events' and 'price'")),
        ("Report\nwhen,what\n1,A\n2,time\n", ("'when' and 'what'", "`time=")),
        (gzip.compress(CLEAN.encode())[:-12], "cut short"),
        (zipped(a=CLEAN, b=CLEAN), "an archive of 2 files"),
        (b"PAR1 and no more", "as Parquet"),
    ],
    ids=range(11),
)
def test_refusals_name_the_cause(load, content, cause):
    assert_mentions(load.refusal(content), cause)


def test_a_line_past_the_limit_is_refused(load):
    assert_mentions(load.refusal("time,event\n1," + "x" * 8_000_001), "line 2", "longer than the limit")


@pytest.mark.parametrize("name", ["a[1].csv", "a*.csv", 'it\'s "q" {{path}} $x.csv', "a?.csv", "plain.gz", "\x1b[0m"])
def test_a_file_name_is_only_a_name(load, name):
    load.write("a1.csv", "time,event\n9,wrong\n")
    load.text(CLEAN, name)
    assert load.events() == EXPECTED


def test_globs_and_lists_read_each_file_once_by_its_own_header(load):
    first = load.write("a.csv", "time,event,utility\n1,A,1.5\n2,,1\n")
    load.write("b.csv", "Utility;Event;Time\n1;;3\n2,5;A;1\n")
    summary = load([load.folder / "*.csv", first])
    assert load.events() == [(1, "A", "4")]
    assert load.rows('SELECT source[-5:], "row" FROM umepi.rejects ORDER BY 1') == [("a.csv", 3), ("b.csv", 2)]
    assert len(summary.sources) == 2


def test_files_must_have_the_same_roles(load):
    with pytest.raises(InputError, match=r"a.csv has.*utility.*b.csv has none"):
        load([load.write("a.csv", CLEAN), load.write("b.csv", "time,event\n1,A\n")])


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("dta.csv", "Did you mean 'data.csv'"),
        ("*.tsv", "No file matches"),
        ("x" * 999, "no file"),
    ],
    ids=range(3),
)
def test_missing_files(load, name, cause):
    load.write("data.csv", CLEAN)
    with pytest.raises(InputError, match=cause):
        load(load.folder / name)


@pytest.mark.parametrize("stream", [io.StringIO(CLEAN), io.BytesIO(CLEAN.encode())])
def test_open_files(load, stream):
    load(stream)
    assert load.events() == EXPECTED


@pytest.mark.parametrize(
    "rows",
    [
        '1,A,x\n2,"B\n3,C,x\n4,D,x\n',
        '1,A,x\n2,"B\n3,"C",x\n4,D,x\n',
        '1,A,x\n2,B,"x\n3,C,x"\n4,D,x\n',
        '1,A,x\n2,B,"x\n3,C,x\n4,D,"two\nlines"\n',
        '"1","A","x"\n"2","B\n"3","C","x"\n"4","D","x"\n',
        '"1","A","x"\n"2","B","\n"3","C",""\n"4","D","x"\n',
        '"1","A","x"\n"2\n"3","C","x"\n"4","D","x"\n',
        '1,A\n2,"B\n3,"C"\n4,D\n',
    ],
    ids=range(8),
)
def test_a_line_that_is_cut_inside_quotes_is_one_bad_row(load, rows):
    assert "line 3 opens a quote" in load.refusal("time,event,note\n" + rows)
    assert load.text("time,event,note\n" + rows, skip_bad_rows=True).rows == 4
    assert (load.events("event"), load.rejects()) == (["A", "C", "D"], [(3, "malformed row")])


def test_a_file_of_quoted_rows_that_are_cut_anywhere(load):
    whole = '"2024-03-14 09:00","{}","x, y"'.format
    cuts = [whole("cut")[:end] for end in range(2, len(whole("cut")))]
    content = "time,event,note\n" + "".join(f"{cut}\n{whole('whole')}\n" for cut in cuts)
    assert load.text(content, skip_bad_rows=True).rows == 2 * len(cuts)
    assert load.events("event, utility")[-1] == ("whole", str(len(cuts)))


@pytest.mark.parametrize("note", ['"a\nb, c, d"', '"a\nsaid "hi" to me"', '"\n\n1,\n"'])
def test_a_field_of_several_lines_is_still_one_field(load, note):
    assert load.text(f"time,event,note\n1,A,{note}\n2,B,x\n").rows == 2
    assert load.text(f"time,event,note\n1,A,{note},,\n2,B,x,,\n").rows == 2
    assert load.text(f"note,time,event\n{note},1,A\nx,2,B\n").rows == 2


@pytest.mark.parametrize("times", [("1", "2"), ("2024-03-14", "2024-03-15")])
def test_a_last_column_that_the_header_lacks(load, times):
    content = 'time,event\n{},A,"Started, at last."\n{},B,\n'.format(*times)
    (warning,) = load.text(content).warnings
    assert load.events("event") == ["A", "B"] and "'Started, at last.'" in warning
    load.text(content, event="3")
    assert load.events("event") == ["Started, at last."]


@pytest.mark.parametrize(
    "content",
    [
        '"time","event"\n"1",5,"A"\n"2",7,"B"\n',
        '"event","time"\n"1","A",5\n"2","B",7\n',
        "time,event,utility\n2024-03-14,A,2,50\n2024-03-15,B,3,75\n",
        "user,time,event\nLee, Ann,2024-03-14,A\n",
    ],
)
def test_a_spare_field_elsewhere_is_not_taken_for_the_last(load, content):
    assert "fields, but the header has" in load.refusal(content)


def test_an_open_quote_before_more_text_than_a_field_may_hold(load, monkeypatch):
    monkeypatch.setattr("umepi_db.sources.readers.long_fields.LONGEST_LINE", 50)
    summary = load.text('time,event\n1,A\n2,"B\n' + "3,C\n" * 40, skip_bad_rows=True)
    assert (summary.rows, load.rejects()) == (42, [(3, "malformed row")])
