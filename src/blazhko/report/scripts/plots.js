// The plots of the whole survey. A tab's plots are made and drawn only once it is in sight.
"use strict";

// A click opens the nearest star within this many pixels.
const CLICK_REACH = 10;

async function embed(item, id) {
  const [view] = await Bokeh.embed.embed_item(item, id);
  await view.ready;
  return view.model;
}

class Plots {
  constructor(report) {
    this.report = report;
    this.catalog = report.catalog;
    Object.assign(this, report.data.plots);
    this.made = new Map();
    this.inSight = [];
  }

  async showTab(id) {
    const tab = this.tabs.find((_, place) => id === `plots-${place}`);
    this.tab = tab;
    this.inSight = [];
    if (!tab) return;
    if (!this.made.has(tab)) this.made.set(tab, embed(tab.item, id));
    const { document } = await this.made.get(tab);
    if (this.tab !== tab) return;
    this.inSight = tab.panels.map(panel => new Panel(panel, document, this));
    this.draw();
    this.ring();
  }

  draw() {
    for (const panel of this.inSight) panel.draw(this.report.passing, this.report.listed);
  }

  ring() {
    for (const panel of this.inSight) panel.ring(this.report.opened);
  }

  panelOf({ origin }) {
    return this.inSight.find(panel => panel.plot === origin);
  }

  onTap(event) {
    const row = this.panelOf(event).nearest(event.x, event.y);
    if (row !== undefined) this.report.open(row);
  }

  onBox(event) {
    const { x0, x1, y0, y1 } = event.geometry, { x, y } = this.panelOf(event);
    if (event.final) this.report.setBox([[x.name, Math.min(x0, x1), Math.max(x0, x1)], [y.name, Math.min(y0, y1), Math.max(y0, y1)]]);
  }
}

class Panel {
  constructor({ title, x, y }, document, plots) {
    Object.assign(this, { title, plots, x: plots.catalog.column(x), y: plots.catalog.column(y) });
    this.plot = document.get_model_by_name(title);
    this.source = part => document.get_model_by_name(`${title} ${part}`);
    this.all = [...this.x.values.keys()].filter(row => this.x.values[row] !== null && this.y.values[row] !== null);
  }

  places(rows) {
    return { x: rows.map(row => this.x.values[row]), y: rows.map(row => this.y.values[row]) };
  }

  draw(passing, listed) {
    const { catalog, colours, markers } = this.plots, isListed = new Set(listed), passes = new Set(passing);
    const type = row => catalog.value("variable_type", row), marker = row => markers[catalog.value("modulation", row)] ?? markers.none;
    // The modulated stars lie on top.
    this.rows = this.all.filter(row => isListed.has(row)).sort((a, b) => marker(a).is_filled - marker(b).is_filled);
    const colour = this.rows.map(row => colours[type(row)] ?? colours.other);
    this.source("listed").data = {
      ...this.places(this.rows),
      star: this.rows.map(row => catalog.names[row]),
      colour,
      fill: colour.map((own, place) => (marker(this.rows[place]).is_filled ? own : "transparent")),
      marker: this.rows.map(row => marker(row).name),
    };
    this.source("unlisted").data = this.places(this.all.filter(row => !isListed.has(row)));
    // The axes hold every RR Lyrae star, so they stay still; a Cepheid widens them only while the filter passes it.
    const framed = this.all.filter(row => passes.has(row) || type(row) !== "other");
    this.frame(this.places(framed.length ? framed : this.all));
    const share = this.rows.length < this.all.length ? `${this.rows.length} of ` : "";
    this.plot.title.text = `${this.title}: ${this.all.length ? share + counted(this.all.length, "star") : "no star has these values"}`;
  }

  frame({ x, y }) {
    const ends = values => {
      const [low, high] = values.length ? [Math.min, Math.max].map(pick => values.reduce((a, b) => pick(a, b))) : [0.1, 1];
      return low < high ? [low, high] : [0.9 * low, 1.1 * high];
    };
    const corners = this.source("corners"), data = { x: ends(x), y: ends(y) };
    if (String([corners.data.x, corners.data.y]) !== String([data.x, data.y])) corners.data = data;
  }

  ring(row) {
    this.source("opened").data = this.places(this.all.includes(row) ? [row] : []);
  }

  nearest(x, y) {
    const { plot } = this;
    const pixelsBetween = (a, b, scale, { start, end }, length) => {
      const along = scale.type === "LogScale" ? Math.log : Number;
      return (length * (along(a) - along(b))) / (along(end) - along(start));
    };
    const distance = row => Math.hypot(
      pixelsBetween(this.x.values[row], x, plot.x_scale, plot.x_range, plot.inner_width),
      pixelsBetween(this.y.values[row], y, plot.y_scale, plot.y_range, plot.inner_height),
    );
    return this.rows.filter(row => distance(row) <= CLICK_REACH).sort((a, b) => distance(a) - distance(b))[0];
  }
}
