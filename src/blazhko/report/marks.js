// The marks: those of the marks file, and on top of them the edits that this browser keeps.
"use strict";

/** What counts when two marks are compared. */
const signature = mark => JSON.stringify(mark?.mark || mark?.note ? [mark.mark, mark.note, mark.verdict, Number(mark.period)] : null);

/** Quoted, and with an apostrophe before what a spreadsheet would run as a formula. */
const csvCell = text => `"${String(text ?? "").replace(/^(?='*[=+\-@])/, "'").replaceAll('"', '""')}"`;

class Marks {
  constructor({ words, columns, rows, samePeriod }) {
    Object.assign(this, { words, columns, samePeriod });
    this.inFile = new Map(rows.map(row => [row.star, row]));
    // All pages on a disk may share one storage. A key for each star lets two tabs work side by side.
    this.prefix = `blazhko-mark:${location.pathname}:`;
    this.isKept = true;
    this.edits = new Map();
    this.load();
    for (const [star, edit] of this.edits) if (this.isSettled(edit)) this.store(star, null);
  }

  load() {
    this.withStorage(storage => {
      const keys = Object.keys(storage).filter(key => key.startsWith(this.prefix));
      this.edits = new Map(keys.map(key => [key.slice(this.prefix.length), JSON.parse(storage.getItem(key))]));
    });
  }

  withStorage(action) {
    try {
      action(localStorage);
    } catch {
      this.isKept = false;
    }
  }

  /** Whether the file has taken the edit up, or was changed by hand after the edit was exported. */
  isSettled({ row, exported, earlier }) {
    const inFile = signature(this.inFile.get(row.star));
    return inFile === signature(row) || (exported && !earlier.includes(inFile));
  }

  store(star, edit) {
    if (edit) this.edits.set(star, edit);
    else this.edits.delete(star);
    const key = this.prefix + star;
    this.withStorage(storage => (edit ? storage.setItem(key, JSON.stringify(edit)) : storage.removeItem(key)));
  }

  get(star) {
    const blank = Object.fromEntries(this.columns.map(column => [column, ""]));
    return { ...blank, star, ...this.inFile.get(star), ...this.edits.get(star)?.row };
  }

  set(star, changes) {
    const before = this.edits.get(star), now = { ...this.get(star), ...changes };
    const row = Object.fromEntries(this.columns.map(column => [column, now[column]]));
    // A file that holds one of these is an older export, and must not undo the edit.
    const earlier = new Set([signature(this.inFile.get(star)), ...(before?.earlier ?? [])]);
    if (before?.exported) earlier.add(signature(before.row));
    this.store(star, { row, exported: false, earlier: [...earlier] });
  }

  /** Null for a mark that does not record what it was made on. */
  isOutdated(mark, verdict, period) {
    if (!mark.mark || !mark.verdict) return null;
    const hasMoved = Boolean(mark.period && period) && Math.abs(mark.period / period - 1) > this.samePeriod;
    return hasMoved || mark.verdict.toLowerCase() !== verdict.toLowerCase();
  }

  /** The edits that the catalog does not have yet. */
  pending() {
    return [...this.edits.values()].filter(({ row }) => signature(row) !== signature(this.inFile.get(row.star)));
  }

  /** The whole marks file, with the stars and the columns that this page has no use for. */
  export() {
    const rows = [...new Set([...this.inFile.keys(), ...this.edits.keys()])].sort().map(star => this.get(star));
    const columns = [...new Set([...this.columns, ...rows.flatMap(Object.keys)])];
    const own = columns.slice(this.columns.length);
    const filled = rows.filter(row => ["mark", "note", ...own].some(column => row[column]));
    const lines = [columns, ...filled.map(row => columns.map(column => row[column]))];
    for (const [star, edit] of this.edits) this.store(star, { ...edit, exported: true });
    // Without the first character, a spreadsheet garbles accented letters.
    return `\ufeff${lines.map(cells => cells.map(csvCell).join(",")).join("\n")}\n`;
  }
}
