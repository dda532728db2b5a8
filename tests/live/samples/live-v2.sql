PRAGMA application_id = 1213678672;
PRAGMA user_version = 2;
BEGIN TRANSACTION;
CREATE TABLE bids (
    round INTEGER, position INTEGER, bid TEXT NOT NULL, rule TEXT NOT NULL,
    PRIMARY KEY (round, position)
) WITHOUT ROWID;
INSERT INTO "bids" VALUES(4,0,'{"goods": {"1": 1, "2": 1}, "price": "900", "id": "n1", "bidder": "north", "group": null, "key": "k"}','pruning 1');
INSERT INTO "bids" VALUES(5,1,'{"goods": {"1": 1}, "price": "8000.50", "id": "typo", "bidder": "south", "group": "g"}','search');
INSERT INTO "bids" VALUES(7,2,'{"goods": {"truck": 2}, "price": "30", "id": "2", "bidder": "east", "group": null}','search');
CREATE TABLE rounds (
    round INTEGER PRIMARY KEY, received TEXT NOT NULL, bound TEXT NOT NULL, stop TEXT NOT NULL,
    rounded_to TEXT, steps INTEGER NOT NULL, seconds REAL NOT NULL, ends INTEGER NOT NULL,
    event TEXT
);
INSERT INTO "rounds" VALUES(0,'2030-05-17T18:59:00+00:00','115','proved',NULL,0,0.0,0,'{"bidder": {"name": "north", "paddle": 17, "token_hash": "hash of north"}}');
INSERT INTO "rounds" VALUES(1,'2030-05-17T18:59:00+00:00','115','proved',NULL,0,0.0,0,'{"bidder": {"name": "south", "paddle": 1, "token_hash": "hash of south"}}');
INSERT INTO "rounds" VALUES(2,'2030-05-17T18:59:00+00:00','115','proved',NULL,0,0.0,0,'{"bidder": {"name": "south", "paddle": 1, "token_hash": null}}');
INSERT INTO "rounds" VALUES(3,'2030-05-17T18:59:00+00:00','115','proved',NULL,0,0.0,0,'{"board": {"token": "board", "names": true}}');
INSERT INTO "rounds" VALUES(4,'2030-05-17T18:59:00+00:00','915','proved',NULL,0,1.35394300014013424515e-03,0,NULL);
INSERT INTO "rounds" VALUES(5,'2030-05-17T18:59:00+00:00','8115.5','proved',NULL,1,9.18006999199860729277e-04,0,NULL);
INSERT INTO "rounds" VALUES(6,'2030-05-17T18:59:00+00:00','915','proved',NULL,0,3.87542000680696219205e-04,0,'{"void": {"position": 1, "reason": "one zero too many"}}');
INSERT INTO "rounds" VALUES(7,'2030-05-17T18:59:00+00:00','935','proved',NULL,3,1.56705000335932709276e-04,0,NULL);
CREATE TABLE states (
    round INTEGER, position INTEGER,
    state TEXT NOT NULL CHECK (state IN ('winning', 'pending', 'losing')),
    PRIMARY KEY (round, position)
) WITHOUT ROWID;
INSERT INTO "states" VALUES(4,0,'winning');
INSERT INTO "states" VALUES(5,0,'pending');
INSERT INTO "states" VALUES(5,1,'winning');
INSERT INTO "states" VALUES(6,0,'winning');
INSERT INTO "states" VALUES(7,2,'winning');
CREATE TABLE terms (terms TEXT NOT NULL);
INSERT INTO "terms" VALUES('{"supply": {"1": 1, "2": 1, "truck": 3}, "reserves": {"2": "100", "truck": "5"}, "measures": {"1": "40.5", "2": "20"}, "measure_name": "acre", "min_increment": "1", "increment_percent": "5", "increment_over": "to_stay", "closes_at": "2030-05-17 14:00:00-05:00", "extension": "120", "time_limit": null, "search": "auto"}');
COMMIT;
