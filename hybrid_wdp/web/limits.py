"""The most that the server takes. docs/browser.md states each limit."""

BODY_BYTES = 256 * 2**10
UPLOAD_BYTES = 20 * 2**20
#: The longest silence in the middle of a body.
BODY_PAUSE_SECONDS = 10

# Live sales.
#: The body of a bidder's bid or quote.
BIDDER_BODY_BYTES = 16 * 2**10
#: One link of a bidder or a board may make a burst of requests, and then this many a second.
REQUEST_BURST, REQUESTS_PER_SECOND = 100, 25
#: The requests that may wait for one sale.
WAITING_REQUESTS = 500
#: The open streams on one link, by whose it is, and on all the links but the owner's together.
STREAMS = {"owner": 250, "board": 400, "bidder": 20}
GUEST_STREAMS = 700

# Clearing a sheet. docs/browser-sheets.md states these.
#: The searches, and apart from them the files being read or written, at one time.
SOLVES, READS = 4, 4
#: Uploads are kept up to these limits, and so are results.
KEPT_ITEMS, KEPT_BYTES = 100, 256 * 2**20
FORM_RULES, EDITS = 200, 1000
#: What the page shows of one table, and of the files' sheets. Downloads hold everything.
SHOWN_ROWS, SHOWN_SHEETS = 1000, 20
#: The best allocations that one clearing may list.
RANKS = 100
#: The text of one certificate, before compression.
CERTIFICATE_MEGABYTES = 100
