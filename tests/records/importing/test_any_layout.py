"""A known table, written in a seeded mixture of layouts, is read as that table or refused."""

import csv
import datetime as dt
import json
import random

import openpyxl
import pandas as pd
import pytest

from aafms.records.importing.choices import AmbiguousFileError, Choices
from aafms.records.importing.pipeline import read_rows

pytestmark = pytest.mark.filterwarnings("ignore::aafms.errors.AafmsWarning")

DATES = {
    "iso": lambda day: {"Date": f"{day}"},
    "database": lambda day: {"COUNTDATE": f"{day:%B, %d %Y} 00:00:00"},
    "columns": lambda day: {"Year": day.year, "Month": day.month, "Day": day.day},
    "with a day number": lambda day: {
        "day": f"{day:%d-%b}",
        "year": day.year,
        "julian": day.replace(year=2001).timetuple().tm_yday,
    },
    "day first": lambda day: {"Date": f"{day:%d/%m/%Y}"},
    "serial": lambda day: {"Date": (day - dt.date(1899, 12, 30)).days},
    "R": lambda day: {"Date": (day - dt.date(1970, 1, 1)).days},
}


class Layout:
    """`answers` are the options that settle what it leaves open, with a word of each true cause."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.first = rng.choice([(7, 1), (7, 11), (6, 27)])
        self.years = rng.sample(range(2015, 2025), rng.randint(1, 3))
        self.fish = {
            dt.date(year, *self.first) + dt.timedelta(days=day): rng.randint(0, 3000)
            for year in self.years
            for day in range(4)
        }
        self.answers = []
        self.is_wide = rng.random() < 0.25

    def open_question(self, word, **answer):
        self.answers.append((word, answer))

    def long_rows(self):
        rng = self.rng
        style = rng.choice(list(DATES))
        if style == "R":
            self.open_question("--epoch", epoch=1970)
        if style == "day first" and self.first == (7, 1):
            self.open_question("--day-first", day_first=True)
        figures = rng.choice(
            [self.one_column, self.one_column, self.species, self.rivals, self.banks]
        )()
        rows_of_day = rng.choice([self.one_row, self.one_row, self.shifts, self.gears])()
        extra = rng.choice([{}, {"SPECIESID": 420, "COUNTLOCATIONID": 77}, {"Water temp": 9.5}])
        rows = [
            DATES[style](day) | labels | figures(part) | extra
            for day, fish in self.fish.items()
            for labels, part in rows_of_day(fish)
        ]
        if rng.random() < 0.5:
            rng.shuffle(rows)
        headings = rng.sample(list(rows[0]), len(rows[0])) if rng.random() < 0.3 else list(rows[0])
        if "Left bank" in headings:
            banks = ",".join(one for one in headings if "bank" in one)
            self.open_question("--sum", sum=[banks])
        return [headings, *([row[one] for one in headings] for row in rows)]

    def one_column(self):
        heading = self.rng.choice(["Count", "FISHCOUNT", "Daily passage"])
        return lambda fish: {heading: fish}

    def species(self):
        self.open_question("several species", species="Sock")
        return lambda fish: {"Chin": 7, "Sock": fish, "JChin": 1}

    def rivals(self):
        self.open_question("--column", column="Total2")
        return lambda fish: {"Total1": fish + 50, "Total2": fish}

    def banks(self):
        return lambda fish: {"Left bank": fish // 3, "Right bank": fish - fish // 3}

    def one_row(self):
        return lambda fish: [({}, fish)]

    def shifts(self):
        self.open_question("'Shift'", combine="sum")
        return lambda fish: [({"Shift": 1}, fish // 4), ({"Shift": 2}, fish - fish // 4)]

    def gears(self):
        column, kept, other = self.rng.choice([("gear", "sonar", "wheel"), ("way", "Up", "Down")])
        self.open_question(f"'{column}'", where={column: (kept,)})
        return lambda fish: [({column: other}, fish // 9 + 1), ({column: kept}, fish)]

    def wide_rows(self):
        """Years across, on one row of headings or above repeated ones, and perhaps closing sums."""
        years, n_heading_rows = self.years, self.rng.randint(1, 3)
        daily = [[fish for day, fish in self.fish.items() if day.year == year] for year in years]
        days = [f"{day:%d-%b}" for day in list(self.fish)[:4]]
        if n_heading_rows == 1 or len(years) == 1:
            headings, columns = [["Date", "Day", *years]], daily
        else:
            columns = [one for fish in daily for one in (fish, pd.Series(fish).cumsum().tolist())]
            headings = [
                ["", "", *(text for year in years for text in (year, ""))],
                *[["", "", *["Raised"] * len(columns)]] * (n_heading_rows - 2),
                ["Date", "Day", *["Daily", "Cum"] * len(years)],
            ]
        rows = [*headings, *map(list, zip(days, range(1, 5), *columns, strict=True))]
        closing = [["", "as counted", *map(sum, columns)], ["", "goal", *[900] * len(columns)]]
        return rows + closing[: self.rng.randint(0, 2)]

    def write(self, file):
        rng = self.rng
        rows = self.wide_rows() if self.is_wide else self.long_rows()
        form = rng.choice([",", ";", "\t", "xlsx", *["records", "columns"] * (not self.is_wide)])
        if form == "records":
            file.write_text(json.dumps([dict(zip(rows[0], row, strict=True)) for row in rows[1:]]))
            return
        if form == "columns":
            file.write_text(json.dumps({"COLUMNS": rows[0], "DATA": rows[1:]}))
            return
        rows = [["Alder River weir"], []] * (rng.random() < 0.4) + rows
        rows += [["Source: the weir crew"]] * (rng.random() < 0.3)
        if form == "xlsx":
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append(row)
            book.save(file)
        else:
            with file.open("w", newline="", encoding=rng.choice(["utf-8-sig", "utf-16"])) as stream:
                csv.writer(stream, delimiter=form).writerows(rows)


def check_layout(seed, file):
    layout, choices = Layout(seed), {}
    layout.write(file)
    unanswered = list(layout.answers)
    while True:
        try:
            reading = read_rows(file, "counts", Choices(**choices))
            reading.refuse_conflicts()
            break
        except AmbiguousFileError as refusal:
            offered = [options for _, options in refusal.choices]
            true = [one for one in unanswered if one[0] in str(refusal) and one[1] in offered]
            if not true:
                raise
            unanswered.remove(true[0])
            choices |= true[0][1]
    assert (
        dict(zip(reading.rows["date"].dt.date, reading.rows["count"], strict=True)) == layout.fish
    )
    assert len(reading.rows) == len(layout.fish)
    return choices


@pytest.mark.parametrize("seed", range(60))
def test_a_known_table_in_any_layout(seed, tmp_path):
    check_layout(seed, tmp_path / "export")
