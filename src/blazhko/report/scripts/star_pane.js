// The open star: its verdict and warnings, its sheet, and its whole row.
"use strict";

const SHOWN_ABOVE = ["star", "flags", "warnings", "verdict_reason", "reason", "mark", "mark_note", "mark_outdated"];

class StarPane {
  constructor({ catalog, data }) {
    this.catalog = catalog;
    this.sheets = data.sheets;
  }

  show(row) {
    if (row === this.shown) return;
    this.shown = row;
    element("name").textContent = element("name").title = row === null ? "No star is listed" : this.catalog.names[row];
    const parts = [this.verdictHtml, this.warningsHtml, this.sheetHtml, this.rowHtml];
    element("star").innerHTML = row === null ? "" : parts.map(part => part.call(this, row)).join("");
    element("star").scrollTop = 0;
  }

  scroll(direction) {
    element("star").scrollBy(0, 0.85 * direction * element("star").clientHeight);
  }

  verdictHtml(row) {
    const { catalog } = this, status = catalog.value("status", row), verdict = catalog.value("modulation", row);
    const paragraph = (word, text) => `<p id="verdict"><b>${escapeHtml(word)}.</b> ${escapeHtml(text)}</p>`;
    if (status !== "ok") return paragraph(status, `${catalog.meaning("status", status) ?? ""} ${catalog.value("reason", row) ?? ""}`);
    const reason = catalog.column("verdict_reason")?.values[row];
    const words = [catalog.value("variable_type", row), verdict].filter(Boolean).join(", ");
    return paragraph(words, reason ?? catalog.meaning("modulation", verdict) ?? "");
  }

  warningsHtml(row) {
    const line = flag => `<p class="warning"><b>${escapeHtml(flag)}.</b> ${escapeHtml(this.catalog.meaning("flags", flag) ?? "")}</p>`;
    return this.catalog.words("warnings", row).map(line).join("");
  }

  sheetHtml(row) {
    const sheet = this.sheets[row];
    if (!sheet) return '<p class="notice">This star has no sheet. The setting <code>sheets: all</code> draws one for every star.</p>';
    const ifMissing = `The sheet ${sheet} is missing. The report needs the folder stars beside it.`;
    return `<a href="${sheet}" target="_blank" title="Open at full size"><img src="${sheet}" alt="${ifMissing}"></a>`;
  }

  /** The flags that are no warnings, and then every cell that has a value, each with its meaning. */
  rowHtml(row) {
    const { catalog } = this, warnings = catalog.words("warnings", row);
    const remarks = catalog.words("flags", row).filter(flag => !warnings.includes(flag));
    const cells = catalog.columns
      .filter(({ name, in_table, values }) => in_table && values[row] !== null && !SHOWN_ABOVE.includes(name))
      .map(column => {
        const text = catalog.text(column, row);
        return [column.name, `${text} ${column.unit}`, catalog.meaning(column.name, text) ?? column.description];
      });
    const lines = [...remarks.map(flag => ["remark", flag, catalog.meaning("flags", flag)]), ...cells].map(line => line.map(escapeHtml));
    return `<table>${lines.map(([name, text, meaning]) => `<tr><th>${name}<td>${text}<td>${meaning}`).join("")}</table>`;
  }
}
