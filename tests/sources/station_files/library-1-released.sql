-- A dump of the library that release 422328e makes of three of the files beside this one.
PRAGMA application_id = 1163293556;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE operators (number TEXT PRIMARY KEY, name TEXT);
CREATE TABLE sites (source TEXT, key TEXT, name TEXT, operator TEXT, lat REAL, lon REAL,
       outlets TEXT, node_id TEXT, wait_h REAL, detour_km REAL, saved TEXT,
       PRIMARY KEY (source, key));
INSERT INTO "sites" VALUES('table','48.1371 11.5751 Ampere','Café Müller','Ampere',48.1371,11.5751,'[["ccs2", 150.0, false, [["EUR", 0.59, 0.0, 0.0, "", 0.0, 24.0, false]], null, false]]','Café Müller',1.66666666666666657414e-01,0.0,'2026-12-21');
INSERT INTO "sites" VALUES('table','49.4521 11.0771 Volt','Große Straße','Volt',49.4521,11.0771,'[["type2", 22.5, true, [["EUR", 0.39, 0.0, 0.0, "", 0.0, 24.0, false]], null, false]]','Große Straße',NULL,0.0,'2026-12-21');
INSERT INTO "sites" VALUES('table','50.1101 8.6821 Volt','Château','Volt',50.1101,8.6821,'[[null, null, false, [], null, false]]','Château',4.16666666666666643537e-02,0.0,'2026-12-21');
INSERT INTO "sites" VALUES('afdc','1','Pine Plaza','Made-Up Network',47.1001,-122.1001,'[["chademo", null, false, [["USD", 0.48, 0.0, 0.0, "", 0.0, 24.0, false]], null, false], ["type1", null, true, [["USD", 0.0, 0.0, 2.0, "", 0.0, 24.0, false]], null, false], ["ccs1", null, false, [["USD", 0.48, 0.0, 0.0, "", 0.0, 24.0, false]], null, false]]','',NULL,0.0,'2026-12-21');
INSERT INTO "sites" VALUES('afdc','2','Pine Plaza East','Made-Up Network',47.1003,-122.1002,'[["type1", null, true, [["USD", 0.0, 0.0, 2.0, "", 0.0, 24.0, false]], null, false]]','',NULL,0.0,'2026-12-21');
INSERT INTO "sites" VALUES('afdc','3','Maple Inn','Tesla Destination',49.2001,-123.0001,'[["nacs", null, true, [["CAD", 0.0, 0.025, 0.0, "", 0.0, 24.0, false]], null, false]]','',NULL,0.0,'2026-12-21');
INSERT INTO "sites" VALUES('afdc','4','Old Barn','',46.5001,-120.5001,'[[null, null, true, [["USD", 0.0, 0.0, 0.0, "", 0.0, 24.0, false]], null, true]]','',NULL,0.0,'2026-12-21');
INSERT INTO "sites" VALUES('tesla','312560837cd5','Northtown','Tesla',51.0004,6.0003,'[["ccs2", null, false, [["EUR", 0.4, 0.0, 0.0, "tesla", 0.0, 24, false], ["EUR", 0.65, 0.0, 0.0, "other", 8.0, 22.0, false], ["EUR", 0.35, 0.0, 0.0, "other", 22.0, 8.0, false]], false, false]]','',NULL,0.0,'2026-12-21');
INSERT INTO "sites" VALUES('tesla','dd07f3769f59','Alptown','Tesla',47.0001,13.0001,'[["ccs2", 150.0, false, [["EUR", 0.0, 0.8, 0.0, "other", 0.0, 24.0, true]], false, false]]','',NULL,0.0,'2026-12-21');
COMMIT;
