// The catalog's columns, and how their cells are written and ordered.
"use strict";

// Their cells hold several words, with commas between.
const WORD_LISTS = ["flags", "warnings"];
// What the column `mark` shows for a star whose marks disagree.
const CONFLICT = "conflict";

/** The number that a text spells, or null. */
function toNumber(text) {
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : null;
}

function plainNumber(value) {
  if (value !== 0 && Math.abs(value) < 1e-4) return value.toExponential(2);
  // Times and positions need all their digits before the point, and some after it.
  return String(Number(Math.abs(value) >= 10 ? value.toFixed(5) : value.toPrecision(5)));
}

/** The error to two digits, and the value to the same place. */
function withError(value, error) {
  if (!(error > 0)) return plainNumber(value);
  const power = Math.floor(Math.log10(Math.max(Math.abs(value), error)));
  const scale = power < -4 ? 10 ** power : 1;
  const digits = Math.min(Math.max(1 - Math.floor(Math.log10(error / scale)), 0), 10);
  const text = `${(value / scale).toFixed(digits)} ± ${(error / scale).toFixed(digits)}`;
  return scale === 1 ? text : `(${text})e${power}`;
}

/** For a narrow cell: 27.63 ± 0.19 becomes 27.63(19). */
const concise = text => text.replace(/^(-?[\d.]+) ± 0\.0*(\d+)$/, "$1($2)");

class Catalog {
  constructor({ columns, glossary, marks }) {
    this.columns = columns;
    this.byName = new Map(columns.map(column => [column.name.toLowerCase(), column]));
    this.glossary = new Map(Object.entries({ ...glossary, warnings: glossary.flags }));
    this.markWords = [...marks.words, CONFLICT];
    this.names = this.column("star").values;
  }

  column(name) {
    return this.byName.get(name.toLowerCase());
  }

  value(name, row) {
    return this.column(name).values[row];
  }

  words(name, row) {
    const text = this.value(name, row);
    return text === null ? [] : WORD_LISTS.includes(name) ? text.split(",") : [text];
  }

  /** The words that a column may hold, whether or not a star has them. */
  possibleWords(name) {
    return name === "mark" ? this.markWords : Object.keys(this.glossary.get(name) ?? {});
  }

  /** The column as numbers, or null. The star list's own columns are text, but may spell numbers. */
  numbers(column) {
    if (column.type !== "string") return column.values;
    const numbers = column.values.map(text => toNumber(text ?? ""));
    const spellsNumbers = numbers.every((number, row) => number !== null || column.values[row] === null);
    return spellsNumbers && numbers.some(number => number !== null) ? numbers : null;
  }

  /** The rows in order. Empty cells go last in either direction. */
  sorted(column, direction) {
    const numbers = this.numbers(column);
    const keys = numbers ?? column.values;
    const compare = numbers ? (a, b) => a - b : new Intl.Collator("en", { numeric: true }).compare;
    const rows = [...keys.keys()];
    const filled = rows.filter(row => keys[row] !== null).sort((a, b) => direction * compare(keys[a], keys[b]));
    return filled.concat(rows.filter(row => keys[row] === null));
  }

  text(column, row) {
    const value = column.values[row];
    if (value === null) return "";
    if (column.type === "bool") return value ? "yes" : "no";
    if (column.type !== "float64") return String(value);
    return column.has_error ? withError(value, this.value(`${column.name}_err`, row)) : plainNumber(value);
  }

  meaning(name, word) {
    return this.glossary.get(name)?.[word];
  }

  /** A word of the glossary, which explains itself when pointed at. */
  term(name, word, style = "") {
    return span(word, [word, this.meaning(name, word)].filter(Boolean).join(": "), style);
  }

  cellHtml(column, row) {
    const { name } = column, text = this.text(column, row), status = this.value("status", row);
    if (status !== "ok" && name === "modulation") return this.term("status", status, "failed");
    if (status !== "ok" && name === "warnings") return span(this.value("reason", row) ?? "", null, "failed");
    if (WORD_LISTS.includes(name)) return this.words(name, row).map(flag => this.term(name, flag, name)).join(", ");
    if (name === "mark") return this.markHtml(row);
    if (name === "am_depth" && this.value("modulation", row) === "none") return this.limitHtml(row);
    if (!text) return "";
    if (this.glossary.has(name)) return this.term(name, text, text);
    return span(column.has_error ? concise(text) : text, text);
  }

  markHtml(row) {
    const mark = this.value("mark", row) ?? "", note = this.value("mark_note", row);
    const warning = this.value("mark_outdated", row) ? span("! ", "The result has changed since this mark.") : "";
    return warning + span(mark + (note ? " ✎" : ""), note ?? mark, mark);
  }

  limitHtml(row) {
    const limit = this.value("depth_limit", row);
    const hint = "depth_limit: a modulation of this depth would have been found nine times in ten.";
    return span(`< ${Number(limit.toPrecision(2))}`, hint, "faint");
  }
}
