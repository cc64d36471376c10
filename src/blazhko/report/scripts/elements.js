// Small helpers for the page's elements.
"use strict";

const element = id => document.getElementById(id);
const elements = selector => document.querySelectorAll(selector);
const escapeHtml = text => String(text).replace(/[&<>"']/g, letter => `&#${letter.charCodeAt(0)};`);
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

function span(text, hint, style = "") {
  return `<span class="${style}" title="${escapeHtml(hint ?? text)}">${escapeHtml(text)}</span>`;
}

/** An element that has nothing to say takes no room. */
function say(id, text) {
  element(id).textContent = text;
  element(id).hidden = !text;
}

// Whoever marks stars must know if the page has stopped working.
for (const kind of ["error", "unhandledrejection"]) {
  addEventListener(kind, ({ error, reason }) => {
    if (error ?? reason) say("fault", `The page has met a fault (${error ?? reason}). Export your marks, and reload.`);
  });
}
