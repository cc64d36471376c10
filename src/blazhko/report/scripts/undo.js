// A tab's changes of marks, to take back and to make again. To do either is a new change.
"use strict";

class Changes {
  constructor(marks) {
    this.marks = marks;
    this.done = [];
    this.undone = [];
    this.draft = null;
  }

  make(star, opinion) {
    this.endDraft();
    this.amend(star, opinion);
    this.endDraft();
  }

  /** Until `endDraft`, the calls make one change: a note is not stored again for each letter. */
  amend(star, opinion) {
    if (this.draft?.step.star !== star) {
      const step = { star, before: this.marks.opinions(star) };
      if (JSON.stringify(step.before) === JSON.stringify([opinion])) return;
      this.draft = { step, replaced: this.marks.rows(star) };
      this.done.push(step);
      this.undone = [];
    }
    this.draft.key = this.marks.write(star, opinion, this.draft.replaced, this.draft.key);
    this.draft.step.after = [opinion];
  }

  endDraft() {
    this.draft = null;
  }

  undo() {
    return this.reverse(this.done, this.undone);
  }

  redo() {
    return this.reverse(this.undone, this.done);
  }

  /** Null if there is nothing to reverse. What another tab or a file has said of the star since is left alone. */
  reverse(from, to) {
    this.endDraft();
    if (!from.length) return null;
    const { star, before, after } = from.pop(), replaced = this.marks.rows(star);
    const summary = opinions => JSON.stringify(opinions.map(judgement).sort());
    const isReversed = summary(this.marks.opinions(star)) === summary(after);
    if (isReversed) {
      for (const opinion of before) this.marks.write(star, opinion, replaced);
      to.push({ star, before: after, after: before });
    }
    return { star, isReversed };
  }
}
