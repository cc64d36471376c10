from blazhko.storage.csv_export import write_csv


def test_no_header_or_cell_is_a_formula(tmp_path):
    write_csv([{"star": "-5", "=2+3": "@a"}], ["star", "=2+3"], tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text() == "star,'=2+3\n-5,'@a\n"
