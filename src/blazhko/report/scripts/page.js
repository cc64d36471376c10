// The page: which stars are listed, which one is open, and what the keys and clicks do.
"use strict";

const STEP_KEYS = { j: 1, ArrowDown: 1, k: -1, ArrowUp: -1 };
const SCROLL_KEYS = { " ": 1, PageDown: 1, PageUp: -1 };
const MARK_KEYS = { a: "accepted", r: "rejected", d: "doubtful", u: "" };
const FIELD_KEYS = { n: "note", "/": "filter" };

class Report {
  constructor(data) {
    this.data = data;
    this.catalog = new Catalog(data);
    this.opened = null;
    // For each axis of a box that was dragged in a plot: the column, and the least and the greatest value.
    this.box = [];
    this.marking = new Marking(this);
    this.filter = new FilterField(this);
    this.table = new StarTable(this);
    this.plots = new Plots(this);
    this.pane = new StarPane(this);
  }

  async start() {
    await this.table.start();
    this.order = this.table.order();
    // The address keeps the place, so that a reload after a run comes back to it.
    const place = new URLSearchParams(location.hash.slice(1)), row = this.catalog.names.indexOf(place.get("star"));
    this.opened = row < 0 ? null : row;
    const sides = place.getAll("box").map(side => side.split(" ")).map(([name, low, high]) => [name, Number(low), Number(high)]);
    this.box = sides.filter(([name]) => this.catalog.column(name));
    this.filter.set(place.get("filter") ?? "");
    this.listen();
    await this.plots.showTab("plots-0");
    document.body.dataset.ready = "";
  }

  /** The star `wanted` is opened if it is listed, or else the first. */
  refilter(wanted) {
    this.list(wanted);
    this.showCounts();
    this.plots.draw();
  }

  list(wanted) {
    const isWithin = (value, low, high) => value !== null && value >= low && value <= high;
    const isInBox = row => this.box.every(([name, low, high]) => isWithin(this.catalog.value(name, row), low, high));
    this.passing = this.order.filter(this.filter.inForce.passes);
    this.listed = this.passing.filter(isInBox);
    this.table.list(this.listed);
    this.open(this.listed.includes(wanted) ? wanted : (this.listed[0] ?? null));
  }

  setBox(box) {
    this.box = box;
    this.refilter(this.opened);
  }

  sort(name) {
    this.table.sortBy(name);
    this.order = this.table.order();
    // Whoever sorts wants to see the top of the new order.
    this.list(null);
  }

  showCounts() {
    const { listed, catalog, box } = this, term = ({ dataset }) => dataset.term;
    element("shown").textContent = `${listed.length} of ${counted(catalog.names.length, "star")}`;
    for (const button of elements(".legend [data-term]")) {
      button.querySelector("b").textContent = listed.filter(parseFilter(term(button), catalog)).length;
      button.setAttribute("aria-pressed", ` ${this.filter.inForce.text} `.includes(` ${term(button)} `));
    }
    element("unbox").hidden = !box.length;
    element("unbox").title = `Listed are the stars with ${box.map(([name, ...ends]) => `${name} from ${ends.map(plainNumber).join(" to ")}`).join(" and ")}.`;
    element("show-all").hidden = !box.length && !element("filter").value;
  }

  open(row) {
    this.opened = row;
    this.table.open(row);
    this.plots.ring();
    this.pane.show(row);
    this.marking.show();
    this.rememberPlace();
  }

  step(by) {
    const place = this.listed.indexOf(this.opened), next = this.listed[place < 0 ? 0 : place + by];
    if (next !== undefined) this.open(next);
  }

  rememberPlace() {
    const place = new URLSearchParams({ filter: this.filter.inForce.text, star: this.catalog.names[this.opened] ?? "" });
    for (const side of this.box) place.append("box", side.join(" "));
    // Browsers refuse quick runs of changes to the address.
    clearTimeout(this.placeTimer);
    this.placeTimer = setTimeout(() => history.replaceState(null, "", `#${place}`), 300);
  }

  listen() {
    this.marking.listen();
    this.filter.listen();
    addEventListener("keydown", event => this.onKey(event));
    addEventListener("click", event => this.onClick(event));
    addEventListener("mousemove", event => {
      const hint = event.composedPath()[0].closest?.("[title]")?.title;
      if (hint) element("hint").textContent = hint;
    });
    element("columns").addEventListener("change", ({ target }) => this.table.showColumn(target.dataset.column, target.checked));
  }

  onKey(event) {
    const { target, shiftKey } = event, key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    if (target.matches("#note") && ["Enter", "Escape"].includes(key) && !event.isComposing) target.blur();
    // The space bar is also how the keyboard presses a button.
    if (target.matches(key === " " ? "input, button" : "input[type=text]") || event.altKey) return;
    if (key === "z") shiftKey ? this.marking.redo() : this.marking.undo();
    else if (event.ctrlKey || event.metaKey) return;
    else if (key in STEP_KEYS) this.step(STEP_KEYS[key]);
    else if (key in SCROLL_KEYS) this.pane.scroll(shiftKey ? -1 : SCROLL_KEYS[key]);
    // A key that is held down must not mark stars that nobody has seen.
    else if (key in MARK_KEYS) event.repeat || this.marking.mark(MARK_KEYS[key]);
    else if (key in FIELD_KEYS) element(FIELD_KEYS[key]).focus();
    else return;
    event.preventDefault();
  }

  onClick({ target, detail }) {
    const control = target.closest("button, [data-sort]");
    if (!control) return;
    // After a click with the mouse, Enter or the space bar must not press the button again.
    if (detail) control.blur();
    const { sort, term, tab, step, mark } = control.dataset;
    if (sort !== undefined) this.sort(sort);
    if (term !== undefined) this.filter.toggle(term);
    if (tab !== undefined) this.showTab(tab);
    if (step !== undefined) this.step(Number(step));
    if (mark !== undefined) this.marking.mark(mark);
    if (control.id === "undo") this.marking.undo();
    if (control.id === "export") this.marking.export();
    if (control.id === "unbox") this.setBox([]);
    if (control.id === "show-all") this.showAll();
  }

  showAll() {
    this.box = [];
    this.filter.set("");
  }

  showTab(id) {
    for (const button of elements("[data-tab]")) {
      button.setAttribute("aria-pressed", button.dataset.tab === id);
      element(button.dataset.tab).hidden = button.dataset.tab !== id;
    }
    this.plots.showTab(id);
    if (id === "incidence" && this.data.incidence) this.incidence ??= embed(this.data.incidence, "incidence-plot");
  }
}

// Bokeh's callbacks find it by this name.
window.report = new Report(JSON.parse(element("data").textContent));
report.start();
