PRAGMA application_id = 1213678672;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE bids (
    round INTEGER, position INTEGER, bid TEXT NOT NULL, rule TEXT NOT NULL,
    PRIMARY KEY (round, position)
) WITHOUT ROWID;
INSERT INTO "bids" VALUES(0,0,'{"goods": {"a": 1, "b": 1}, "price": "13", "id": "n1", "bidder": "north", "group": null}','pruning 1');
INSERT INTO "bids" VALUES(1,1,'{"goods": {"a": 1, "truck": 2}, "price": "7.25", "id": "s1", "bidder": "south", "group": "either"}','burst');
INSERT INTO "bids" VALUES(1,2,'{"goods": {"b": 1}, "price": "5", "id": "s2", "bidder": "south", "group": "either"}','burst');
INSERT INTO "bids" VALUES(2,3,'{"goods": {"b": 1}, "price": "14", "id": "3", "bidder": null, "group": null}','search');
CREATE TABLE rounds (
    round INTEGER PRIMARY KEY, received TEXT NOT NULL, bound TEXT NOT NULL, stop TEXT NOT NULL,
    rounded_to TEXT, steps INTEGER NOT NULL, seconds REAL NOT NULL, ends INTEGER NOT NULL
);
INSERT INTO "rounds" VALUES(0,'2026-12-20T15:24:34.938524+00:00','13','proved',NULL,0,1.31944299960196076426e-03,0);
INSERT INTO "rounds" VALUES(1,'2026-12-20T15:24:36.288856+00:00','13.00','proved',NULL,3,1.7765310001323086908e-03,0);
INSERT INTO "rounds" VALUES(2,'2026-12-20T15:24:36.291967+00:00','21.25','proved',NULL,3,3.24038000144355464726e-04,0);
CREATE TABLE states (
    round INTEGER, position INTEGER, state TEXT NOT NULL CHECK (state IN ('winning', 'pending', 'losing')),
    PRIMARY KEY (round, position)
) WITHOUT ROWID;
INSERT INTO "states" VALUES(0,0,'winning');
INSERT INTO "states" VALUES(1,1,'pending');
INSERT INTO "states" VALUES(1,2,'pending');
INSERT INTO "states" VALUES(2,0,'losing');
INSERT INTO "states" VALUES(2,1,'winning');
INSERT INTO "states" VALUES(2,2,'losing');
INSERT INTO "states" VALUES(2,3,'winning');
CREATE TABLE terms (terms TEXT NOT NULL);
INSERT INTO "terms" VALUES('{"supply": {"a": 1, "b": 1, "truck": 3}, "min_increment": "0.25", "increment_over": "to_stay", "time_limit": null, "search": "auto"}');
COMMIT;
