-- Format 3 of the assignments adds papers. Those that earlier formats hold as facts stay as they are.

CREATE TABLE paper (
    id   TEXT PRIMARY KEY COLLATE NOCASE, -- the queue, which may be empty, a slash and the keyword
    name TEXT                             -- NULL: hides the paper that a drop-in has under this ID
) WITHOUT ROWID;

CREATE TABLE paper_profile (
    paper    TEXT NOT NULL COLLATE NOCASE REFERENCES paper (id),
    position INTEGER NOT NULL,
    profile  TEXT NOT NULL REFERENCES profile (id),
    PRIMARY KEY (paper, position)
) WITHOUT ROWID;

CREATE TABLE paper_setting (
    paper    TEXT NOT NULL COLLATE NOCASE REFERENCES paper (id),
    position INTEGER NOT NULL,
    name     TEXT NOT NULL,
    value    TEXT NOT NULL, -- empty: the paper leaves this open, whatever its profile says
    PRIMARY KEY (paper, position)
) WITHOUT ROWID;

-- A loaded paper need not be in the table above, since it may come from a drop-in or from facts.
CREATE TABLE loaded_paper (
    position INTEGER PRIMARY KEY, -- the latest to be loaded has the highest
    paper    TEXT NOT NULL COLLATE NOCASE UNIQUE,
    profile  TEXT                 -- set for a derived paper, whose ID changes with its name
);
