"""Two people mark, undo, export, rerun and reload in a random order, each in two tabs.

The truth is kept beside the page as sets: a change is lost unless it is current, or someone who saw it has
replaced it.
"""

import random
import shutil
from dataclasses import dataclass, field

import pytest
from made_up_survey import made_up_rows
from report_tabs import Tab, eventually, in_both_browsers

from blazhko.report.marks import verdict_of

ROWS = made_up_rows(3)
STARS = [row["star"] for row in ROWS]
KEYS = {"accepted": "a", "rejected": "r", "doubtful": "d", "": "u"}
UNMARKED = ("", frozenset())
STEPS = 70
WEIGHTS = {
    "mark": 7,
    "note": 2,
    "undo": 3,
    "export": 4,
    "save": 4,
    "rerun": 2,
    "reload": 2,
    "type_in_file": 1,
}


@dataclass(frozen=True, eq=False)
class Change:
    star: str
    opinion: tuple[str, frozenset[str]]  # the mark and the note's words
    seen: frozenset["Change"] = frozenset()


def opinions(changes, star):
    own = {change for change in changes if change.star == star}
    return {change.opinion for change in own.difference(*(change.seen for change in own))} or {UNMARKED}


@dataclass
class Person:
    """A browser keeps each path's marks apart, so a copy of the report stands for another machine."""

    report: object
    made: set[Change] = field(default_factory=set)
    opened: set[Change] = field(default_factory=set)

    @property
    def knows(self):
        return self.made | self.opened

    def change(self, star, new_opinions):
        known = {change for change in self.knows if change.star == star}
        seen = frozenset(known.union(*(change.seen for change in known)))
        self.made |= {Change(star, opinion, seen) for opinion in new_opinions}


@dataclass
class Seat:
    person: Person
    tab: Tab
    done: list = field(default_factory=list)

    def check(self):
        def cell(star):
            (mark, _), *others = found = opinions(self.person.knows, star)
            return ("conflict" if others else mark) + " ✎" * any(words for _, words in found)

        eventually(lambda: self.tab.column("mark"), list(map(cell, STARS)))

    def record(self, star, opinion):
        if (before := opinions(self.person.knows, star)) != {opinion}:
            self.person.change(star, [opinion])
            self.done.append((star, before, {opinion}))


class Play:
    def __init__(self, browser, survey, seed, overwrites):
        self.survey, self.rng, self.overwrites = survey, random.Random(seed), overwrites
        self.people = [Person(survey.report.with_name(f"{name}.html")) for name in ("ana", "bo")]
        self.downloads, self.files, self.typed = [], {}, set()
        self.rerun(None)
        self.seats = [Seat(person, browser.open(person.report)) for person in self.people * 2]

    def mark(self, seat):
        star, word = self.rng.choice(STARS), self.rng.choice(list(KEYS))
        seat.tab.click_star(star)
        seat.tab.press(KEYS[word])
        seat.record(
            star, (word, frozenset().union(*(words for _, words in opinions(seat.person.knows, star))))
        )

    def note(self, seat):
        star, word = self.rng.choice(STARS), f"dark{self.rng.randrange(10**6)}"
        (mark, _), *others = opinions(seat.person.knows, star)
        if not others:
            seat.tab.click_star(star)
            seat.tab.retype("#note", word)
            seat.record(star, (mark, frozenset([word])))

    def undo(self, seat):
        seat.tab.press("z")
        if seat.done:
            star, before, after = seat.done.pop()
            if opinions(seat.person.knows, star) == after:
                seat.person.change(star, before)

    def export(self, seat):
        self.downloads.append((seat.tab.export(), seat.person.knows))

    def save(self, _):
        """Any of the downloads: beside the marks file, or in its place."""
        if self.downloads:
            export, changes = self.downloads.pop(self.rng.randrange(len(self.downloads)))
            is_in_place = self.overwrites and self.rng.random() < 0.7
            self.files[export.rename(self.survey.marks_file) if is_in_place else self.survey.take(export)] = (
                changes
            )

    def type_in_file(self, _):
        untyped = [row for row in ROWS if row["star"] not in {change.star for change in self.typed}]
        if untyped and not self.overwrites:
            row, word, path = untyped[0], self.rng.choice(list(KEYS)[:3]), self.survey.marks_file
            with path.open("a") as file:
                file.write(
                    f"star,mark,verdict,period\n{row['star']},{word},{verdict_of(row)},{row['period']}\n"
                )
            self.typed = self.files[path] = self.typed | {Change(row["star"], (word, frozenset()))}

    def rerun(self, _):
        self.survey.run(ROWS)
        self.read = set().union(*self.files.values())
        for person in self.people:
            shutil.copy(self.survey.report, person.report)

    def reload(self, seat):
        seat.tab.reload()
        seat.person.opened, seat.done = self.read, []


@pytest.mark.slow
@in_both_browsers
@pytest.mark.parametrize(("seed", "overwrites"), [(0, False), (1, True)])
def test_no_order_of_steps_loses_a_mark(browser, survey, seed, overwrites):
    play = Play(browser, survey, f"{browser.driver.name} {seed}", overwrites)
    for step in play.rng.choices(list(WEIGHTS), list(WEIGHTS.values()), k=STEPS):
        seat = play.rng.choice(play.seats)
        seat.check()
        getattr(play, step)(seat)
        seat.check()

    for seat in play.seats[:2]:
        seat.check()
        survey.take(seat.tab.export())
    survey.run(ROWS)
    everything = play.typed.union(*(person.made for person in play.people))
    assert len(everything) > 10
    for star in STARS:
        saved = {(row["mark"], frozenset(row["note"].split(" | ")) - {""}) for row in survey.marks.rows[star]}
        assert saved == opinions(everything, star)
        assert (star in survey.marks.conflicts) == (len(saved) > 1)
