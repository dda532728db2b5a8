"""The most that the server takes. docs/browser.md states each limit."""

BODY_BYTES = 256 * 2**10
UPLOAD_BYTES = 20 * 2**20
#: The longest silence in the middle of a body.
BODY_PAUSE_SECONDS = 10

# Clearing a sheet. docs/browser-sheets.md states these.
#: The searches, and apart from them the files being read or written, at one time.
SOLVES, READS = 4, 4
#: Uploads are kept up to these limits, and so are results.
KEPT_ITEMS, KEPT_BYTES = 100, 256 * 2**20
FORM_RULES = 200
#: What the page shows of one table, and of the files' sheets. Downloads hold everything.
SHOWN_ROWS, SHOWN_SHEETS = 1000, 20
