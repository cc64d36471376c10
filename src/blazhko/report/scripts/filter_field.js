// The field of the filter. The filter in force is always the field's text, or else is named under it.
"use strict";

// The list follows the typing after a pause of this many milliseconds.
const TYPING_PAUSE = 300;

class FilterField {
  constructor(report) {
    this.report = report;
    this.field = element("filter");
    this.inForce = { text: "", passes: () => true };
    this.settle();
  }

  listen() {
    this.field.addEventListener("focus", () => this.settle());
    this.field.addEventListener("blur", () => this.timer && this.apply());
    this.field.addEventListener("input", () => {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.apply(), TYPING_PAUSE);
    });
    this.field.addEventListener("keydown", ({ key, isComposing }) => {
      if (isComposing || !["Enter", "Escape"].includes(key)) return;
      // A mistake keeps the focus, or the letters typed to mend it would mark stars.
      if (key === "Escape" ? this.set("") : this.apply()) this.field.blur();
    });
  }

  /** The start of a mistyped filter may be a sound one. A mistake goes back to here, not to that. */
  settle() {
    this.settled = { filter: this.inForce, opened: this.report.opened };
  }

  set(text) {
    this.field.value = text;
    const isUnderstood = this.apply();
    this.settle();
    return isUnderstood;
  }

  /** Take the term out of the filter, or put it in: in place of another word for its column, as both cannot hold. */
  toggle(term) {
    const padded = ` ${this.inForce.text} `, rival = new RegExp(String.raw` ${term.match(/^\w+/)[0]}=[\w,]+(?= )`);
    this.set((padded.includes(` ${term} `) ? padded.replace(` ${term} `, " ") : padded.replace(rival, "") + term).trim());
  }

  /** Returns whether the text is understood. */
  apply() {
    this.timer = clearTimeout(this.timer);
    const text = this.field.value.trim();
    let problem = "";
    try {
      this.inForce = { text, passes: parseFilter(text, this.report.catalog) };
    } catch (error) {
      if (!(error instanceof FilterError)) throw error;
      this.inForce = this.settled.filter;
      problem = `${error.message} ${this.inForce.text ? `The filter is still ${this.inForce.text}` : "No filter is in force."}`;
    }
    say("problem", problem);
    this.field.setAttribute("aria-invalid", Boolean(problem));
    this.report.refilter(document.activeElement === this.field ? this.settled.opened : this.report.opened);
    return !problem;
  }
}
