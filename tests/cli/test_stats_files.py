"""`simulate` continues any CSV file that sinter reads, and sinter still reads it afterwards."""

import csv

import pytest
import sinter

USUAL = [name.strip() for name in sinter.CSV_HEADER.split(",")]
HEADERS = {
    "old": USUAL[:-1],
    "reversed": USUAL[::-1],
    "extra": ["", *USUAL[:3], "note", *USUAL[3:], "rate"],
}


def simulate(qseam, shots):
    point = ["--scaffold", "toric:3", "-L", 3, "--p", 0.1]
    return qseam.json("simulate", *point, "--max-shots", shots, "-o", "stats.csv")["points"][0]


def rewrite(path, header, line_end):
    with path.open(newline="") as file:
        rows = [row | {"note": 'a "b",\nc'} for row in csv.DictReader(file)]
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, header, extrasaction="ignore", lineterminator=line_end)
        writer.writeheader()
        writer.writerows(rows)


@pytest.mark.parametrize(("header", "end"), [("old", "\r"), ("reversed", "\r\n"), ("extra", "\n")])
def test_other_headers_are_followed(qseam, header, end):
    path = qseam.folder / "stats.csv"
    simulate(qseam, 100)
    rewrite(path, HEADERS[header], end)
    before = path.read_bytes()
    point = simulate(qseam, 250)
    (row,) = sinter.read_stats_from_csv_files(path)
    assert (point["new_shots"], row.shots, row.errors) == (150, 250, point["errors"])
    assert path.read_bytes().startswith(before)


def test_a_row_cut_inside_its_last_number_is_not_believed(qseam):
    path = qseam.folder / "stats.csv"
    simulate(qseam, 100)
    rewrite(path, HEADERS["reversed"], "\n")
    simulate(qseam, 1100)
    whole = path.read_text()
    assert whole.endswith(',"1000"\n')
    for cut in (3, 7, 8):
        path.write_text(whole[:-cut])
        assert simulate(qseam, 100)["shots"] == 100


def test_rows_may_be_wider_or_narrower_than_the_header(qseam):
    path = qseam.folder / "stats.csv"
    simulate(qseam, 100)
    row = path.read_text().splitlines()[1]
    for header in (USUAL[:-1], [*USUAL, "note"]):
        path.write_text(",".join(header) + f"\n{row}\n")
        assert simulate(qseam, 100)["new_shots"] == 0


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("shots,errors,seconds\n", "line 1: found no column 'discards'"),
        (",".join(USUAL) + '\n5,1,0,0.1,a,b,"null,\n5,1,0,0.1,a,b,null,', "line 2: the quotes"),
    ],
)
def test_a_file_that_cannot_be_continued_is_left_alone(qseam, text, words):
    (qseam.folder / "stats.csv").write_text(text)
    flags = ["--scaffold", "toric:3", "-L", 3, "--p", 0.1, "--max-shots", 9, "-o", "stats.csv"]
    assert words in qseam.refuses("simulate", *flags)
    assert (qseam.folder / "stats.csv").read_text() == text
