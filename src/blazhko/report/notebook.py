"""A star's main numbers as a notebook shows them."""

from html import escape

from blazhko.plots.headline import Row, main_numbers, shown_verdict, title, warnings_among
from blazhko.report.glossary import FLAGS, STATUSES, VERDICTS


def summary_html(row: Row) -> str:
    meaning = VERDICTS[shown_verdict(row)] if row["status"] == "ok" else STATUSES[row["status"]]
    meaning = row.get("verdict_reason") or meaning
    flags = [f"{flag}: {FLAGS[flag]}" if flag in FLAGS else flag for flag in warnings_among(row["flags"])]
    items = "".join(f"<li>{escape(line)}</li>" for line in main_numbers(row))
    notes = "".join(f"<br><small>{escape(line)}</small>" for line in flags)
    return f"<div><b>{escape(title(row))}</b><br>{escape(meaning)}{notes}<ul>{items}</ul></div>"
