// The table of stars, drawn by Tabulator, with the columns and the order that the user has chosen.
"use strict";

const COLUMN_WIDTH = 104, LETTER_WIDTH = 7.5;
// Added columns follow the star and its mark, where they are in sight.
const LEADING_COLUMNS = 2;

class StarTable {
  constructor(report) {
    this.report = report;
    this.catalog = report.catalog;
    this.storage = new ReportStorage("blazhko-table");
    // By name and as changes to the first columns, so that the choice outlasts a catalog with other columns.
    this.chosen = new Map(this.storage.get("columns") ?? []);
    const sorting = this.storage.get("sorting");
    this.sorting = sorting && this.catalog.column(sorting.name) ? sorting : null;
    this.opened = null;
  }

  async start() {
    this.grid = new Tabulator("#table", {
      height: "100%",
      rowHeight: 22,
      layout: "fitColumns",
      columns: this.definitions(),
      // The page sorts, since its keys must know the order, and since empty cells belong at the end.
      columnDefaults: { headerSort: false, resizable: false },
      keybindings: false,
      selectableRows: false,
      placeholder: "No star is listed.",
      rowFormatter: row => row.getElement().classList.toggle("opened", row.getIndex() === this.opened),
    });
    this.grid.on("rowClick", (_, row) => this.report.open(row.getIndex()));
    for (const box of elements("[data-column]")) box.checked = this.isShown(this.catalog.column(box.dataset.column));
    await new Promise(done => this.grid.on("tableBuilt", done));
  }

  isShown(column) {
    return this.chosen.get(column.name) ?? column.at_first;
  }

  shownColumns() {
    const added = [...this.chosen.keys()].reverse().map(name => this.catalog.column(name)).filter(column => column && !column.at_first);
    const first = this.catalog.columns.filter(column => column.at_first);
    return first.toSpliced(LEADING_COLUMNS, 0, ...added).filter(column => this.isShown(column));
  }

  definitions() {
    return this.shownColumns().map(column => ({
      title: this.headingHtml(column),
      formatter: cell => this.catalog.cellHtml(column, cell.getRow().getIndex()),
      minWidth: column.width ?? Math.max(COLUMN_WIDTH, Math.min(LETTER_WIDTH * (column.title.length + 3), 2 * COLUMN_WIDTH)),
      widthGrow: column.type === "string" && (column.width ?? COLUMN_WIDTH) > 85 ? 2 : 1,
      frozen: column.name === "star",
    }));
  }

  headingHtml({ name, title, description, unit }) {
    const arrow = this.sorting?.name === name ? (this.sorting.direction > 0 ? "▲" : "▼") : "";
    const hint = escapeHtml(`${name}${unit ? ` (${unit})` : ""}: ${description}`);
    return `<span data-sort="${escapeHtml(name)}" title="${hint}">${arrow}${escapeHtml(title)}</span>`;
  }

  showColumn(name, isShown) {
    this.chosen.delete(name);
    this.chosen.set(name, isShown);
    this.storage.set("columns", [...this.chosen]);
    this.grid.setColumns(this.definitions());
    const place = this.shownColumns().findIndex(column => column.name === name);
    if (place > 0) this.grid.scrollToColumn(this.grid.getColumns()[place], "middle", false).catch(() => {});
  }

  /** Up, down, and then as in the star list. */
  sortBy(name) {
    const direction = this.sorting?.name !== name ? 1 : this.sorting.direction > 0 ? -1 : 0;
    this.sorting = direction ? { name, direction } : null;
    this.storage.set("sorting", this.sorting);
    for (const heading of elements("[data-sort]")) heading.outerHTML = this.headingHtml(this.catalog.column(heading.dataset.sort));
  }

  order() {
    const { catalog, sorting } = this;
    return sorting ? catalog.sorted(catalog.column(sorting.name), sorting.direction) : [...catalog.names.keys()];
  }

  list(rows) {
    this.listed = new Set(rows);
    this.grid.replaceData(rows.map(id => ({ id })));
  }

  find(row) {
    return this.listed?.has(row) ? this.grid.getRow(row) : null;
  }

  open(row) {
    this.find(this.opened)?.getElement().classList.remove("opened");
    this.opened = row;
    const line = this.find(row);
    if (!line) return;
    line.getElement().classList.add("opened");
    // Tabulator rejects a scroll that it has no need of.
    this.grid.scrollToRow(line, "center", false).catch(() => {});
  }

  redrawRow(row) {
    this.find(row)?.reformat();
  }
}
