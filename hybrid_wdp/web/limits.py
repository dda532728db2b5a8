"""The most that the server takes. docs/browser.md states each limit."""

BODY_BYTES = 256 * 2**10
UPLOAD_BYTES = 20 * 2**20
#: The longest silence in the middle of a body.
BODY_PAUSE_SECONDS = 10
