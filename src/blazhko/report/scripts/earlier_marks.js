// The edits that an earlier report, which kept no histories, left in the browser: one for each star.
"use strict";

/** That report lists in these words the marks that an edit replaces. */
const earlierSignature = row => JSON.stringify(row.mark || row.note ? [row.mark, row.note, row.verdict, Number(row.period)] : null);

function takeOverEarlierEdits(marks) {
  const storage = new ReportStorage("blazhko-mark");
  for (const [star, { row, exported, earlier }] of storage.entries()) {
    if (row?.star !== star) continue;
    const { mark, note, verdict, period } = row, rows = marks.rows(star);
    const isSame = other => earlierSignature(other) === earlierSignature(row);
    // A mark that the edit did not know of stays beside it, as a conflict.
    const replaced = rows.filter(other => isSame(other) || earlier.includes(earlierSignature(other)));
    const hasArrived = exported && rows.some(isSame);
    if (hasArrived || !marks.unkept.has(marks.write(star, { mark, note, verdict, period }, replaced))) storage.remove(star);
  }
}
