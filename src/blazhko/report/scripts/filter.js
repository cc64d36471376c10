// From the text of a filter to a test of rows. What is not understood is an error, never an empty table.
"use strict";

class FilterError extends Error {}

const COMPARISONS = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};
// A word or a quoted text, and perhaps a sign and a value after it.
const TERM = /\s*("[^"]*"|[^\s"<>=!]+)(?:\s*([<>=!]+)\s*("[^"]*"|[^\s"<>=!]*))?(?=\s|$)/y;
const COLUMN_ALIASES = new Map([["type", "variable_type"], ["flag", "flags"], ["warning", "warnings"], ["note", "mark_note"]]);
const MOST_NAMED = 8;

const unquote = text => text.replace(/^"(.*)"$/, "$1");

function parseFilter(typed, catalog) {
  const text = typed.replace(/[“”]/g, '"').replace(/≥/g, ">=").replace(/≤/g, "<=").replace(/−/g, "-").trim();
  const tests = [];
  for (let start = 0; start < text.length; start = TERM.lastIndex) {
    TERM.lastIndex = start;
    const [, word, sign, value] = TERM.exec(text) ?? [];
    if (word === undefined) {
      throw new FilterError(`“${text.slice(start).trim()}” is not understood. Write terms such as period>0.5 period<0.6.`);
    }
    if (sign) tests.push(comparison(unquote(word), sign === "==" ? "=" : sign, value, catalog));
    // Lower case only: And is Andromeda.
    else if (!["and", "AND", "&", "&&"].includes(word)) tests.push(search(word, catalog));
  }
  return row => tests.every(test => test(row));
}

function search(word, catalog) {
  if (/^(or|not|\|+)$/i.test(word)) {
    throw new FilterError(`There is no “${word}”. Write variable_type=RRc,RRd for either value, and != for not.`);
  }
  const wanted = unquote(word).toLowerCase(), column = catalog.column(word);
  if (column?.type === "bool") return row => column.values[row] === true;
  if (column) throw new FilterError(`${column.name} is a column; compare it, as in ${example(column)}. To search for the word, quote it.`);
  // A path would match the name of every star in its folder.
  const columns = catalog.columns.filter(({ type, name }) => type === "string" && name !== "source");
  const test = row => columns.some(({ values }) => values[row]?.toLowerCase().includes(wanted));
  if (!catalog.names.some((_, row) => test(row))) throw new FilterError(`No row has the text “${unquote(word)}”.`);
  return test;
}

function example(column) {
  return column.type === "string" ? `${column.name}!=""` : `${column.name}>0.1`;
}

function comparison(name, sign, value, catalog) {
  const column = catalog.column(name) ?? catalog.column(COLUMN_ALIASES.get(name.toLowerCase()) ?? "");
  if (!column) throw new FilterError(`There is no column “${name}”.${suggestion(name, catalog)}`);
  const isEquality = sign === "=" || sign === "!=";
  if (!isEquality && !(sign in COMPARISONS)) throw new FilterError(`“${sign}” is none of < <= > >= = !=.`);
  if (value === "") throw new FilterError(`${name}${sign} needs a value. For an empty cell, write ${name}="".`);
  if (!isEquality) return ordering(column, sign, value, catalog);
  const isEqual = equality(column, value, catalog);
  return sign === "=" ? isEqual : row => !isEqual(row);
}

/** The columns whose names share the most pairs of letters with `name`. */
function suggestion(name, catalog) {
  const pairs = text => new Set([...` ${text}`].map((letter, place) => letter + (text[place] ?? " ")));
  const typed = pairs(name.toLowerCase());
  const likeness = other => [...pairs(other)].filter(pair => typed.has(pair)).length / Math.max(typed.size, other.length + 1);
  const near = [...catalog.byName.keys()].filter(other => likeness(other) >= 0.5).sort((a, b) => likeness(b) - likeness(a));
  return near.length ? ` Did you mean ${near[0]}?` : " They are listed under Columns.";
}

function numberFor(column, value) {
  const number = toNumber(value);
  if (number === null) throw new FilterError(`${column.name} needs a number such as 0.1, not “${value}”.`);
  return number;
}

function ordering(column, sign, value, catalog) {
  const numbers = catalog.numbers(column);
  if (!numbers || column.type === "bool") throw new FilterError(`${column.name} holds no numbers; use = or !=.`);
  const bound = numberFor(column, value);
  return row => numbers[row] !== null && COMPARISONS[sign](numbers[row], bound);
}

function equality(column, value, catalog) {
  const { values } = column;
  if (value === '""') return row => values[row] === null;
  if (column.type === "string") return textEquality(column, value, catalog);
  if (column.type === "bool") {
    if (!/^(yes|no|true|false|1|0)$/i.test(value)) throw new FilterError(`${column.name} is yes or no, not “${value}”.`);
    return row => values[row] === /^(yes|true|1)$/i.test(value);
  }
  // A measurement equals a number if it rounds to the digits that were typed.
  const number = numberFor(column, value), [digits, power = 0] = value.split(/e/i);
  const reach = column.type === "int64" ? 0 : 0.5 * 10 ** (power - (digits.split(".")[1] ?? "").length);
  return row => values[row] !== null && Math.abs(values[row] - number) <= reach;
}

function textEquality(column, value, catalog) {
  const wordsOf = row => catalog.words(column.name, row);
  const known = [...new Set([...catalog.possibleWords(column.name), ...column.values.flatMap((_, row) => wordsOf(row))])];
  const wanted = (value.startsWith('"') ? [unquote(value)] : value.split(",")).map(word => word.toLowerCase());
  const unknown = wanted.find(word => !known.some(other => other.toLowerCase() === word));
  if (unknown !== undefined) {
    const some = known.slice(0, MOST_NAMED).map(word => (/[\s,]/.test(word) ? `"${word}"` : word)).join(", ");
    const choices = known.length ? `It can be ${some}${known.length > MOST_NAMED ? ", …" : "."}` : "It is empty.";
    throw new FilterError(`${column.name} is never “${unknown}”. ${choices}`);
  }
  return row => wordsOf(row).some(word => wanted.includes(word.toLowerCase()));
}
