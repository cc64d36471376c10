// A report's part of the browser's storage, which all pages on a disk may share. It may be off or full.
"use strict";

class ReportStorage {
  constructor(name) {
    this.prefix = `${name}:${location.pathname}:`;
  }

  /** What the action returns, or `otherwise` if the browser refuses or the entry is garbled. */
  attempt(action, otherwise) {
    try {
      return action(localStorage);
    } catch {
      return otherwise;
    }
  }

  get(key) {
    return this.attempt(storage => JSON.parse(storage.getItem(this.prefix + key)), null);
  }

  /** Whether the browser has kept it. */
  set(key, value) {
    return this.attempt(storage => (storage.setItem(this.prefix + key, JSON.stringify(value)), true), false);
  }

  remove(key) {
    this.attempt(storage => storage.removeItem(this.prefix + key));
  }

  entries() {
    const keys = this.attempt(Object.keys, []).filter(key => key.startsWith(this.prefix));
    return keys.map(key => key.slice(this.prefix.length)).map(key => [key, this.get(key)]).filter(([, value]) => value);
  }
}
