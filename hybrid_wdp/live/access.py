"""What a live auction keeps for the server, which makes and checks the tokens."""

from hybrid_wdp.live.roster import BoardAccess, Participant
from hybrid_wdp.live.view import LiveView
from hybrid_wdp.model.bid import Name, as_name
from hybrid_wdp.model.errors import InputError, quote


class LiveAccess(LiveView):
    def register(
        self, name: Name, *, paddle: int | None = None, token_hash: str | None = None
    ) -> Participant:
        """Give a bidder a paddle if it has none. A `token_hash` replaces its earlier one."""
        with self._keeper.turn() as ledger:
            entry = ledger.roster.registered(as_name(name, "bidder"), paddle, token_hash)
            if entry != ledger.roster.by_name.get(entry.name):
                self._keeper.record(ledger.round_of(entry, self.now))
        return entry

    def revoke(self, name: Name) -> None:
        """Forget a bidder's token. Its bids stand."""
        with self._keeper.turn() as ledger:
            entry = ledger.roster.known(as_name(name, "bidder"))
            if entry.token_hash is not None:
                self._keeper.record(ledger.round_of(entry._replace(token_hash=None), self.now))

    def set_board(self, *, token: str | None = None, names: bool | None = None) -> None:
        """Set the board's token, or whether it shows names. What is not given stays."""
        if not isinstance(names, bool | None):
            raise InputError(f"names must be true or false, not {quote(names)}")
        with self._keeper.turn() as ledger:
            before = ledger.roster.board
            access = BoardAccess(
                before.token if token is None else as_name(token, "token"),
                before.names if names is None else names,
            )
            if access != before:
                self._keeper.record(ledger.round_of(access, self.now))

    def holder_of(self, token_hash: str) -> Participant | None:
        with self._keeper.reading() as ledger:
            return ledger.roster.by_token.get(token_hash)

    def paddle_of(self, bidder: Name) -> int | None:
        with self._keeper.reading() as ledger:
            entry = ledger.roster.by_name.get(as_name(bidder, "bidder"))
            return entry.paddle if entry else None

    def bidder_meant_by(self, typed: Name) -> str:
        """The name of the bidder for whom a clerk typed this paddle number or name."""
        with self._keeper.reading() as ledger:
            return ledger.roster.meant_by(as_name(typed, "bidder"))

    @property
    def participants(self) -> tuple[Participant, ...]:
        """Everybody who is registered or has bid."""
        with self._keeper.reading() as ledger:
            return tuple(ledger.roster.by_name.values())

    @property
    def board_token(self) -> str | None:
        with self._keeper.reading() as ledger:
            return ledger.roster.board.token

    @property
    def shows_names(self) -> bool:
        with self._keeper.reading() as ledger:
            return ledger.roster.board.names
