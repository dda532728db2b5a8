"""The command's exit statuses."""

FAILED, BAD_INPUT, NO_AWARD, INTERRUPTED = 1, 2, 3, 130
