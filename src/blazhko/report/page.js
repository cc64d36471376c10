// The page: which stars are listed, which one is open, and what the keys and clicks do.
"use strict";

const element = id => document.getElementById(id);
const elements = selector => document.querySelectorAll(selector);
const STEP_KEYS = { j: 1, ArrowDown: 1, k: -1, ArrowUp: -1 };
const MARK_KEYS = { a: "accepted", r: "rejected", d: "doubtful", u: "" };
const FIELD_KEYS = { n: "note", "/": "filter" };

class Report {
  constructor(data) {
    this.data = data;
    this.catalog = new Catalog(data);
    this.marks = new Marks(data.marks);
    this.names = this.catalog.column("star").values;
    this.order = [...this.names.keys()];
    this.listed = this.order;
    this.passes = () => true;
    this.sorting = null;
    this.opened = null;
  }

  async start() {
    this.order.forEach(row => this.copyMark(row));
    [this.table, this.plots] = await Promise.all([embed(this.data.table, "table"), embed(this.data.plots, "population")]);
    this.stars = this.plots.document.get_model_by_name("stars");
    // The address keeps the place, so that a reload after a run comes back to it.
    const place = new URLSearchParams(location.hash.slice(1));
    this.opened = this.names.includes(place.get("star")) ? this.names.indexOf(place.get("star")) : null;
    this.listen();
    this.list();
    if (place.get("filter")) this.filter(place.get("filter"));
    document.body.dataset.ready = "";
  }

  /** Bokeh's table calls this for the cells in sight. */
  cell(place, row) {
    return this.catalog.cellHtml(this.catalog.columns[place], row);
  }

  filter(text) {
    let problem = "";
    if (element("filter").value !== text) element("filter").value = text;
    try {
      this.passes = parseFilter(text, this.catalog, this.marks);
      this.list();
    } catch (error) {
      if (!(error instanceof FilterError)) throw error;
      problem = `${error.message} The table is as it was.`;
    }
    say("problem", problem);
    element("filter").setAttribute("aria-invalid", Boolean(problem));
    this.rememberPlace();
  }

  sort(place) {
    const direction = this.sorting?.place === place ? -this.sorting.direction : 1;
    element("table").style.removeProperty(`--arrow-${this.sorting?.place}`);
    element("table").style.setProperty(`--arrow-${place}`, direction > 0 ? '"▲ "' : '"▼ "');
    this.sorting = { place, direction };
    this.order = this.catalog.sorted(this.catalog.columns[place], direction);
    // Whoever sorts wants to see the top of the new order.
    this.opened = null;
    this.list();
  }

  list() {
    const passing = this.order.filter(this.passes), boxed = new Set(this.stars.selected.indices);
    this.listed = boxed.size ? passing.filter(row => boxed.has(row)) : passing;
    const shown = this.plots.document.get_model_by_name("shown"), indices = passing.toSorted((a, b) => a - b);
    if (String(shown.indices) !== String(indices)) shown.indices = indices;
    this.table.source.selected.indices = [];
    const isAsLong = this.table.source.data.row.length === this.listed.length;
    this.table.source.data = { row: this.listed };
    if (isAsLong) this.redrawTable();
    element("shown").textContent = `${this.listed.length} of ${this.names.length} stars`;
    element("unbox").hidden = !boxed.size;
    this.open(this.listed.includes(this.opened) ? this.opened : (this.listed[0] ?? null));
  }

  showColumn(place, isShown) {
    this.table.document.get_model_by_name(`column-${place}`).visible = isShown;
    const width = this.table.columns.reduce((sum, column) => sum + column.visible * column.width, 0);
    this.table.autosize_mode = width > element("table").clientWidth ? "none" : "force_fit";
  }

  open(row) {
    this.opened = row;
    const place = this.listed.indexOf(row);
    this.table.source.selected.indices = place < 0 ? [] : [place];
    const ring = this.plots.document.get_model_by_name("opened");
    ring.data = Object.fromEntries(ring.columns().map(name => [name, row === null ? [] : [this.stars.data[name][row]]]));
    this.showStar();
    this.rememberPlace();
  }

  /** Bokeh calls this for a click in a plot, which may touch several stars. */
  openNearest({ source, geometries: { sx, sy } }, x, y, plot) {
    const { x_scale, y_scale } = Bokeh.index.get_one(plot).frame;
    const distance = row => Math.hypot(x_scale.compute(source.data[x][row]) - sx, y_scale.compute(source.data[y][row]) - sy);
    const [nearest] = [...source.inspected.indices].sort((a, b) => distance(a) - distance(b));
    if (nearest !== undefined) this.open(nearest);
  }

  step(by) {
    const next = this.listed[this.listed.indexOf(this.opened) + by];
    if (next !== undefined) this.open(next);
  }

  showStar() {
    const row = this.opened;
    element("name").textContent = row === null ? "No star is listed" : this.names[row];
    element("star").innerHTML = row === null ? "" : this.sheetHtml(row) + this.rowHtml(row);
    element("note").value = row === null ? "" : this.marks.get(this.names[row]).note;
    for (const control of elements("[data-mark], #note")) control.disabled = row === null;
    this.showMarks();
  }

  sheetHtml(row) {
    const sheet = this.data.sheets[row];
    if (!sheet) return '<p class="notice">This star has no sheet. The setting <code>sheets: all</code> draws one for every star.</p>';
    const ifMissing = `The sheet ${sheet} is missing. The report needs the folder stars beside it.`;
    return `<a href="${sheet}" target="_blank" title="Open at full size"><img src="${sheet}" alt="${ifMissing}"></a>`;
  }

  /** The flags, and then every cell that has a value, each with its meaning. */
  rowHtml(row) {
    const { catalog } = this;
    const flags = catalog.flags(row).map(flag => ["flag", flag, catalog.meaning("flags", flag) ?? ""]);
    const cells = catalog.columns
      .filter(({ name, in_table, values }) => in_table && values[row] !== null && !/^(star|flags|mark(_note|_outdated)?)$/.test(name))
      .map(column => {
        const text = catalog.text(column, row);
        return [column.name, `${text} ${column.unit}`, catalog.meaning(column.name, text) ?? column.description];
      });
    const lines = [...flags, ...cells].map(line => line.map(escapeHtml));
    return `<table>${lines.map(([name, text, meaning]) => `<tr><th>${name}<td>${text}<td>${meaning}`).join("")}</table>`;
  }

  rememberPlace() {
    const place = { filter: element("filter").value, star: this.names[this.opened] ?? "" };
    // Browsers refuse quick runs of changes to the address.
    clearTimeout(this.placeTimer);
    this.placeTimer = setTimeout(() => history.replaceState(null, "", `#${new URLSearchParams(place)}`), 300);
  }

  /** Into the catalog's columns, where the filter and the table read it. */
  copyMark(row) {
    const { catalog, marks } = this, mark = marks.get(this.names[row]);
    catalog.column("mark").values[row] = mark.mark || null;
    catalog.column("mark_note").values[row] = mark.note || null;
    catalog.column("mark_outdated").values[row] = marks.isOutdated(mark, this.data.verdicts[row], catalog.value("period", row));
  }

  /** The list stays as it is, even if the star no longer passes the filter, so that a slip can be undone. */
  edit(changes) {
    this.marks.set(this.names[this.opened], changes);
    this.copyMark(this.opened);
    this.redrawTable();
    this.showMarks();
  }

  /** By itself, Bokeh draws the table anew only when the number of rows changes. */
  redrawTable() {
    this.table.view.change.emit();
  }

  mark(word) {
    if (this.opened === null) return;
    const judged = { verdict: this.data.verdicts[this.opened], period: String(this.catalog.value("period", this.opened) ?? "") };
    this.edit({ mark: word, ...(word ? judged : { verdict: "", period: "" }) });
    if (word) this.step(1);
  }

  showMarks() {
    const row = this.opened, mark = row === null ? null : this.marks.get(this.names[row]);
    for (const button of elements("[data-mark]")) {
      button.setAttribute("aria-pressed", Boolean(mark?.mark) && button.dataset.mark === mark.mark);
    }
    const isOutdated = mark && this.catalog.value("mark_outdated", row);
    const period = mark?.period ? ` with a period of ${plainNumber(Number(mark.period))} d` : "";
    say("outdated", isOutdated ? `This mark was made when the star was “${mark.verdict}”${period}. Mark it again.` : "");
    const pending = this.marks.pending(), unexported = pending.filter(edit => !edit.exported).length;
    const marked = this.catalog.column("mark").values.filter(Boolean).length;
    element("tally").textContent = `${marked} marked${unexported ? `, ${unexported} to export` : ""}`;
    element("exported").hidden = !pending.length || unexported > 0;
    element("unkept").hidden = this.marks.isKept;
  }

  exportMarks() {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([this.marks.export()], { type: "text/csv" }));
    link.download = "marks.csv";
    link.click();
    this.showMarks();
  }

  listen() {
    const { selected } = this.table.source;
    selected.properties.indices.change.connect(() => {
      const row = this.listed[selected.indices[0]];
      if (row !== undefined && row !== this.opened) this.open(row);
    });
    this.stars.selected.properties.indices.change.connect(() => this.list());
    // Before the table sees them, which has keys of its own.
    addEventListener("keydown", event => this.onKey(event), { capture: true });
    addEventListener("click", event => this.onClick(event.composedPath().filter(node => node instanceof HTMLElement)));
    addEventListener("storage", () => this.onOtherTab());
    addEventListener("beforeunload", event => {
      if (!this.marks.isKept && this.marks.pending().some(edit => !edit.exported)) event.preventDefault();
    });
    document.querySelector("main").addEventListener("mousemove", event => {
      const hint = event.composedPath()[0].closest?.("[title]")?.title;
      if (hint) element("hint").textContent = hint;
    });
    element("filter").addEventListener("input", event => this.filter(event.target.value));
    element("note").addEventListener("input", event => this.edit({ note: event.target.value.replace(/\s+/g, " ").trim() }));
    element("columns").addEventListener("change", ({ target }) => this.showColumn(target.dataset.place, target.checked));
    element("export").addEventListener("click", () => this.exportMarks());
    element("unbox").addEventListener("click", () => (this.stars.selected.indices = []));
  }

  onKey(event) {
    const { target } = event, key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    if (target.matches("#note, #filter")) {
      if (key === "Enter" || key === "Escape") target.blur();
      return;
    }
    if (target === element("table") || element("table").contains(target)) event.stopPropagation();
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key in STEP_KEYS) this.step(STEP_KEYS[key]);
    // A key that is held down must not mark stars that nobody has seen.
    else if (key in MARK_KEYS) event.repeat || this.mark(MARK_KEYS[key]);
    else if (key in FIELD_KEYS) element(FIELD_KEYS[key]).focus();
    else return;
    event.preventDefault();
  }

  onClick(path) {
    const { sort, filter, tab, step, mark } = Object.assign({}, ...path.map(node => node.dataset));
    if (sort !== undefined) this.sort(Number(sort));
    if (filter !== undefined) this.filter(filter);
    if (tab !== undefined) this.showTab(tab);
    if (step !== undefined) this.step(Number(step));
    if (mark !== undefined) this.mark(mark);
  }

  onOtherTab() {
    this.marks.load();
    this.order.forEach(row => this.copyMark(row));
    this.redrawTable();
    this.showStar();
  }

  showTab(name) {
    for (const button of elements("[data-tab]")) {
      button.setAttribute("aria-pressed", button.dataset.tab === name);
      element(button.dataset.tab).hidden = button.dataset.tab !== name;
    }
    if (name === "incidence" && this.data.incidence) this.incidence ??= embed(this.data.incidence, "incidence-plot");
  }
}

async function embed(item, id) {
  const [view] = await Bokeh.embed.embed_item(item, id);
  await view.ready;
  return view.model;
}

function say(id, text) {
  element(id).textContent = text;
  element(id).hidden = !text;
}

// Bokeh's callbacks find it by this name.
window.report = new Report(JSON.parse(element("data").textContent));
report.start();
