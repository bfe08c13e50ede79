"""`simulate` continues any CSV file that sinter reads, and sinter still reads it afterwards."""

import csv

import pytest
import sinter
from conftest import ROOT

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


def test_a_release_s_rows_are_continued_only_by_a_decoder_that_answers_as_it_did(qseam):
    path = qseam.folder / "stats.csv"
    path.write_text((ROOT / "tests/fixtures/v1/stats.csv").read_text())
    sweep = ["--scaffold", "toric:3", "-L", 3, "--p", 0.1, "--decoder", "staged,belief,global"]
    points = qseam.json("simulate", *sweep, "--max-shots", 150, "-o", path)["points"]
    assert [point["new_shots"] for point in points] == [50, 50, 150]
    rows = sinter.read_stats_from_csv_files(path)
    of_global = {row.json_metadata.get("revision"): row.shots for row in rows[2:]}
    assert of_global.pop(None) == 100 and list(of_global.values()) == [150]


def test_each_threshold_counts_what_it_would_alone(qseam):
    point = ["--scaffold", "toric:3", "-L", 3, "--p", 0.09, "--decoder", "global", "--seed", 3]

    def counts(thresholds, shots, *flags, **options):
        limits = ["--max-shots", shots, "--max-errors", 40, "--min-confidence", thresholds]
        points = qseam.json("simulate", *point, *limits, *flags, **options)["points"]
        return [(point["shots"], point["errors"], point["discards"]) for point in points]

    pilot = qseam.json("simulate", *point, "--max-shots", 1, "--discard", "0.1,0.4")["points"]
    low, high = (repr(point["min_confidence"]) for point in pilot)
    alone = counts(low, 2000) + counts(high, 2000)
    assert alone[0][0] < alone[1][0] and 0 < alone[0][2] < alone[1][2]
    counts(high, 100, "-o", "stats.csv")
    assert counts(f"{low},{high}", 2000, "-o", "stats.csv", ranks=2) == alone
