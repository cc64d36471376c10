// The buttons, the note and the notices with which the open star is marked.
"use strict";

/** As a run reads it back. */
const tidyNote = text => text.toWellFormed().replace(/[\s\p{Cc}\ufffd]+/gu, " ").trim();
const joinedNotes = opinions => [...new Set(opinions.flatMap(({ note }) => note.split(" | ")))].filter(Boolean).sort().join(" | ");
const inWords = ({ mark, note }) => (mark || "unmarked") + (note ? ` (“${note}”)` : "");

class Marking {
  constructor(report) {
    this.report = report;
    this.catalog = report.catalog;
    this.marks = new Marks(report.data.marks);
    this.changes = new Changes(this.marks);
    takeOverEarlierEdits(this.marks);
    this.copyAll();
  }

  listen() {
    element("note").addEventListener("input", ({ target }) => this.writeNote(target.value));
    element("note").addEventListener("blur", () => this.changes.endDraft());
    // A tab that slept may have missed the others' events.
    for (const kind of ["storage", "focus", "pageshow"]) addEventListener(kind, () => this.onOtherTab());
    addEventListener("beforeunload", event => {
      if (this.marks.pending().some(([key, { exported }]) => !exported && this.marks.unkept.has(key))) event.preventDefault();
    });
  }

  onOtherTab() {
    this.changes.endDraft();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.marks.refresh();
      takeOverEarlierEdits(this.marks);
      this.showAll();
    }, 20);
  }

  showAll() {
    for (const row of this.copyAll()) this.report.table.redrawRow(row);
    this.show();
  }

  /** Returns the rows that have changed. */
  copyAll() {
    const marked = new Set(this.marks.stars());
    return [...this.catalog.names.keys()].filter(row => {
      return (marked.has(this.catalog.names[row]) || this.catalog.value("mark", row) || this.catalog.value("mark_note", row)) && this.copy(row);
    });
  }

  /** Into the catalog's columns, where the filter and the table read it. Returns whether they have changed. */
  copy(row) {
    const { catalog, marks } = this, opinions = marks.opinions(catalog.names[row]), isConflict = opinions.length > 1;
    const cells = Object.entries({
      mark: isConflict ? CONFLICT : opinions[0].mark || null,
      mark_note: (isConflict ? joinedNotes(opinions) : opinions[0].note) || null,
      mark_outdated: isConflict ? null : marks.isOutdated(opinions[0], this.report.data.verdicts[row], catalog.value("period", row)),
    }).filter(([name, value]) => catalog.value(name, row) !== value);
    for (const [name, value] of cells) catalog.column(name).values[row] = value;
    return cells.length > 0;
  }

  /** The list stays as it is, even if the star no longer passes the filter, so that a slip can be seen. */
  showChange(row) {
    this.copy(row);
    this.report.table.redrawRow(row);
    this.show();
  }

  /** In a conflict this settles the mark, and keeps every note. */
  mark(word) {
    const { catalog, report } = this, row = report.opened;
    if (row === null) return;
    const judged = word ? { verdict: report.data.verdicts[row], period: String(catalog.value("period", row) ?? "") } : {};
    this.changes.make(catalog.names[row], { ...BLANK, mark: word, note: catalog.value("mark_note", row) ?? "", ...judged });
    this.showChange(row);
    this.tell(`${word || "unmarked"}: ${catalog.names[row]}`);
    if (word) report.step(1);
  }

  writeNote(text) {
    const row = this.report.opened, star = this.catalog.names[row];
    this.changes.amend(star, { ...this.marks.opinions(star)[0], note: tidyNote(text) });
    this.showChange(row);
  }

  undo() {
    this.showReversal(this.changes.undo(), "undo", "Undone");
  }

  redo() {
    this.showReversal(this.changes.redo(), "redo", "Redone");
  }

  showReversal(result, verb, done) {
    if (!result) return this.tell(`Nothing to ${verb} in this tab.`);
    const row = this.catalog.names.indexOf(result.star), now = this.marks.opinions(result.star).map(inWords).join(" or ");
    this.showChange(row);
    this.report.open(row);
    this.tell(result.isReversed ? `${done}: it is ${now} again.` : `Cannot ${verb}: it was changed elsewhere since.`);
  }

  tell(text) {
    element("last-change").textContent = element("last-change").title = text;
  }

  export() {
    this.changes.endDraft();
    // Universal time, so that the names sort by age wherever they were made.
    const time = new Date().toISOString().slice(0, 19).replace("T", "-").replaceAll(":", "");
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([this.marks.export()], { type: "text/csv" }));
    link.download = `${this.report.data.marks.exportPrefix}${time}-${randomLetters(3)}.csv`;
    link.click();
    element("export-name").textContent = link.download;
    this.showAll();
  }

  show() {
    this.showStar(this.report.opened);
    this.showSurvey();
  }

  showStar(row) {
    const opinions = row === null ? [BLANK] : this.marks.opinions(this.catalog.names[row]);
    const [{ mark, verdict, period }] = opinions, isConflict = opinions.length > 1;
    for (const button of elements("[data-mark]")) {
      button.disabled = row === null;
      button.setAttribute("aria-pressed", Boolean(mark) && !isConflict && button.dataset.mark === mark);
    }
    const field = element("note"), note = (row !== null && this.catalog.value("mark_note", row)) || "";
    // What is being typed keeps its spaces and its cursor.
    if (tidyNote(field.value) !== note) field.value = note;
    // Not disabled: the letters meant for it would act as keys.
    field.readOnly = row === null || isConflict;
    const choices = opinions.map(inWords).join(" and ");
    say("conflict", isConflict ? `Marks made apart from each other disagree: ${choices}. Mark the star again to settle it; the notes are kept.` : "");
    const then = `“${verdict}”${period ? ` with a period of ${plainNumber(Number(period))} d` : ""}`;
    const isOutdated = row !== null && this.catalog.value("mark_outdated", row);
    say("outdated", isOutdated ? `This mark was made when the star was ${then}. Mark it again.` : "");
  }

  showSurvey() {
    const { marks } = this, pending = marks.pending(), words = this.catalog.column("mark").values;
    const unexported = new Set(pending.filter(([, change]) => !change.exported).map(([, change]) => change.row.star)).size;
    const conflicts = words.filter(word => word === CONFLICT).length, marked = words.filter(Boolean).length;
    element("tally").textContent = `${marked} marked${unexported ? `, ${unexported} to export` : ""}`;
    say("conflicts", conflicts ? `${conflicts} in conflict` : "");
    element("undo").disabled = !this.changes.done.length;
    element("exported").hidden = !pending.length || unexported > 0;
    element("unkept").hidden = marks.canKeep && !marks.unkept.size;
    element("stale").hidden = !marks.isStale;
  }
}
