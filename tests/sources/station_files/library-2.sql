PRAGMA application_id = 1163293556;
PRAGMA user_version = 2;
CREATE TABLE sites (source TEXT, key TEXT, name TEXT, operator TEXT, lat REAL, lon REAL,
    outlets TEXT, node_id TEXT, wait_h REAL, detour_km REAL, saved TEXT,
    address TEXT DEFAULT '', stalls INTEGER, opening_hours TEXT DEFAULT '',
    country TEXT DEFAULT '', prices_dated TEXT DEFAULT '',
    PRIMARY KEY (source, key));
CREATE TABLE operators (number TEXT PRIMARY KEY, name TEXT);
INSERT INTO sites VALUES ('ocm', '1', 'Moor Services', 'Moor', 50.7, -3.5,
    '[["ccs2", 150, null, [["EUR", 0.4, 0, 0, "", 0, 24, false, "App"]], false, false, true]]',
    '', NULL, 0, '2026-12-21', '1 Moor Road', 6, '24/7', 'GB', '2026-07-24');
