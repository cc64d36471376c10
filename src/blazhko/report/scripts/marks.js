// The marks: those that the last run read, and every change made in this browser.
// mark_history.py explains the ids by which the latest is known. A change stays stored until another replaces it,
// or until a run has read it and the room is needed.
"use strict";

const idOf = row => row.mark_history.split(" ").at(-1);
const judgement = ({ mark, note }) => `${mark}\n${note}`;
const BLANK = { mark: "", note: "", verdict: "", period: "" };

/** Quoted, and with an apostrophe before what a spreadsheet would run as a formula. */
const csvCell = text => `"${String(text ?? "").replace(/^(?='*[=+\-@])/, "'").replaceAll('"', '""')}"`;

/** FNV-1a, as in mark_history.py. */
function checksum(text) {
  const value = new TextEncoder().encode(text).reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5);
  return (value >>> 0).toString(16).padStart(8, "0");
}

const randomLetters = count => [...crypto.getRandomValues(new Uint8Array(count))].map(byte => (byte % 36).toString(36)).join("");

/** Of one star's rows, the first copy of each that no other replaces. */
function current(rows) {
  const distinct = rows.filter((row, place) => rows.findIndex(other => idOf(other) === idOf(row)) === place);
  const replaced = new Set(distinct.flatMap(row => row.mark_history.split(" ").slice(0, -1)));
  const latest = distinct.filter(row => !replaced.has(idOf(row)));
  return latest.length ? latest : distinct;
}

class Marks {
  constructor({ words, columns, samePeriod, saved }) {
    Object.assign(this, { words, columns, samePeriod, report: saved.report });
    // Each change has a key of its own, so that no tab overwrites another's.
    this.storage = new ReportStorage("blazhko-changes");
    this.changes = new Map();
    this.unkept = new Set();
    // The page opened last is the one on the disk, so older tabs take their saved marks from it.
    this.shared = new ReportStorage("blazhko-run");
    this.shared.remove("saved");
    this.canKeep = this.shared.set("report", saved.report);
    this.shared.set("saved", saved);
    this.adopt(saved);
    this.refresh();
  }

  adopt({ report, rows }) {
    this.adopted = report;
    this.saved = new Map();
    for (const row of rows) this.saved.set(row.star, [...(this.saved.get(row.star) ?? []), row]);
  }

  /** Take up what other tabs have stored. */
  refresh() {
    const newest = this.shared.get("report") ?? this.report;
    this.isStale = newest !== this.report;
    const saved = newest !== this.adopted && this.shared.get("saved");
    if (saved) this.adopt(saved);
    for (const [key, change] of this.storage.entries()) {
      if (change.row && !this.unkept.has(key)) this.changesOf(change.row.star).set(key, change);
    }
  }

  changesOf(star) {
    if (!this.changes.has(star)) this.changes.set(star, new Map());
    return this.changes.get(star);
  }

  /** Whether the browser has kept it. If not, it lasts as long as the tab. */
  keep(key, change) {
    this.changesOf(change.row.star).set(key, change);
    const isKept = this.storage.set(key, change) || (this.makeRoom() && this.storage.set(key, change));
    if (isKept) this.unkept.delete(key);
    else this.unkept.add(key);
    return isKept;
  }

  /** A full storage gives up what the files have too. Returns false if it has already. */
  makeRoom() {
    if (this.roomMadeFor === this.saved) return false;
    this.roomMadeFor = this.saved;
    this.shared.remove("saved");
    for (const [star, changes] of this.changes) {
      const inFiles = new Set(this.saved.get(star)?.flatMap(row => row.mark_history.split(" ")));
      for (const [key, { row }] of changes) if (inFiles.has(idOf(row))) this.storage.remove(key);
    }
    return true;
  }

  stars() {
    return [...new Set([...this.saved.keys(), ...this.changes.keys()])];
  }

  rows(star) {
    const changes = [...(this.changes.get(star)?.values() ?? [])];
    return current([...(this.saved.get(star) ?? []), ...changes.map(change => change.row)]);
  }

  /** What the star's rows say: one thing, or in a conflict several. */
  opinions(star) {
    const byJudgement = new Map(this.rows(star).map(({ mark, note, verdict, period }) => [judgement({ mark, note }), { mark, note, verdict, period }]));
    return byJudgement.size ? [...byJudgement.values()] : [BLANK];
  }

  /** Put an opinion in place of the rows `replaced`. Given the `key` that it returns, a later call amends the change. */
  write(star, opinion, replaced, key = `b${randomLetters(7)}`) {
    const earlier = new Set(replaced.flatMap(row => row.mark_history.split(" ")));
    const history = [...earlier, `${key}-${checksum(judgement(opinion))}`].join(" ");
    if (this.keep(key, { row: { star, ...opinion, mark_history: history }, exported: false })) {
      for (const [other, { row }] of this.changesOf(star)) if (earlier.has(idOf(row))) this.forget(star, other);
    }
    return key;
  }

  forget(star, key) {
    this.changesOf(star).delete(key);
    this.unkept.delete(key);
    this.storage.remove(key);
  }

  /** Null for a mark that does not record what it was made on. */
  isOutdated(mark, verdict, period) {
    if (!mark.mark || !mark.verdict) return null;
    const hasMoved = Boolean(mark.period && period) && Math.abs(mark.period / period - 1) > this.samePeriod;
    return hasMoved || mark.verdict.toLowerCase() !== verdict.toLowerCase();
  }

  /** The changes that the last run has not read, as pairs of key and change. */
  pending() {
    return [...this.changes].flatMap(([star, changes]) => {
      // Of a row and its saved copy, `rows` gives the copy.
      const rows = this.rows(star);
      return [...changes].filter(([, change]) => rows.includes(change.row));
    });
  }

  /** All that is known, with the stars and the columns that this page has no use for, and the marks taken away. */
  export() {
    this.refresh();
    const rows = this.stars().sort().flatMap(star => this.rows(star).map(row => ({ ...this.saved.get(star)?.[0], ...row })));
    const columns = [...new Set([...this.columns, ...rows.flatMap(Object.keys)])];
    const lines = [columns, ...rows.map(row => columns.map(column => row[column]))];
    for (const [key, change] of this.pending()) this.keep(key, { ...change, exported: true });
    // Without the first character, a spreadsheet garbles accented letters.
    return `\ufeff${lines.map(cells => cells.map(csvCell).join(",")).join("\n")}\n`;
  }
}
