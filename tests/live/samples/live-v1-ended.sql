PRAGMA application_id = 1213678672;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE bids (
    round INTEGER, position INTEGER, bid TEXT NOT NULL, rule TEXT NOT NULL,
    PRIMARY KEY (round, position)
) WITHOUT ROWID;
INSERT INTO "bids" VALUES(0,0,'{"goods": {"1": 1, "2": 1, "3": 1}, "price": "900", "id": "whole", "bidder": "north", "group": null}','pruning 1');
INSERT INTO "bids" VALUES(1,1,'{"goods": {"1": 1}, "price": "400", "id": "1", "bidder": "7", "group": "g"}','burst');
INSERT INTO "bids" VALUES(1,2,'{"goods": {"2": 1, "truck": 1}, "price": "350.50", "id": "2", "bidder": "7", "group": "g"}','burst');
INSERT INTO "bids" VALUES(2,3,'{"goods": {"2": 1, "3": 1}, "price": "600", "id": "=e1", "bidder": "\u00d8st", "group": null}','search');
INSERT INTO "bids" VALUES(3,4,'{"goods": {"1": 1}, "price": "10", "id": "4", "bidder": null, "group": null}','pruning 2');
CREATE TABLE rounds (
    round INTEGER PRIMARY KEY, received TEXT NOT NULL, bound TEXT NOT NULL, stop TEXT NOT NULL,
    rounded_to TEXT, steps INTEGER NOT NULL, seconds REAL NOT NULL, ends INTEGER NOT NULL
);
INSERT INTO "rounds" VALUES(0,'2026-12-21T09:21:40.806261+00:00','900','proved',NULL,0,2.07868999859783798456e-03,0);
INSERT INTO "rounds" VALUES(1,'2026-12-21T09:21:42.694210+00:00','900.0','proved',NULL,3,1.25273000230663456022e-03,0);
INSERT INTO "rounds" VALUES(2,'2026-12-21T09:21:43.288720+00:00','1000.0','proved',NULL,3,7.06500000887899659574e-04,0);
INSERT INTO "rounds" VALUES(3,'2026-12-21T09:21:43.317818+00:00','1000.0','proved',NULL,0,3.42835000992636196315e-04,0);
INSERT INTO "rounds" VALUES(4,'2026-12-21T09:21:43.341487+00:00','1000.0','proved',NULL,0,1.79488999492605216801e-04,1);
CREATE TABLE states (
    round INTEGER, position INTEGER, state TEXT NOT NULL CHECK (state IN ('winning', 'pending', 'losing')),
    PRIMARY KEY (round, position)
) WITHOUT ROWID;
INSERT INTO "states" VALUES(0,0,'winning');
INSERT INTO "states" VALUES(1,1,'pending');
INSERT INTO "states" VALUES(1,2,'pending');
INSERT INTO "states" VALUES(2,0,'pending');
INSERT INTO "states" VALUES(2,1,'winning');
INSERT INTO "states" VALUES(2,3,'winning');
INSERT INTO "states" VALUES(3,4,'pending');
CREATE TABLE terms (terms TEXT NOT NULL);
INSERT INTO "terms" VALUES('{"supply": {"1": 1, "2": 1, "3": 1, "truck": 2}, "min_increment": null, "increment_over": "to_win", "time_limit": 30.0, "search": "auto"}');
COMMIT;
