import csv
import io

from hypothesis import given, settings
from hypothesis import strategies as st

from blazhko.reading.formats.splitting import rows


def table_of(cells):
    return st.lists(st.lists(cells, min_size=3, max_size=3), min_size=1, max_size=5)


def split_all(text, separator):
    return [cells for _, cells in rows(enumerate(text.splitlines(), 1), separator, 3, lambda _: False)]


@settings(max_examples=200)
@given(table_of(st.text('a1,;"# ', max_size=4)), st.sampled_from(",;\t"), st.booleans())
def test_what_the_csv_module_writes_comes_back(table, separator, is_all_quoted):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=int(is_all_quoted)).writerows(table)
    assert split_all(text.getvalue(), separator) == table


@settings(max_examples=200)
@given(table_of(st.sampled_from(["a", "1.5", '"'])), st.sampled_from(",;\t"))
def test_ditto_marks_take_no_cell_and_no_row(table, separator):
    assert split_all("\n".join(map(separator.join, table)), separator) == table
