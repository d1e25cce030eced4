-- Format 1 of the assignments. A released migration never changes; a new format is the next number.

CREATE TABLE profile (
    id          TEXT PRIMARY KEY, -- 32 lower-case hex digits
    header_hash TEXT,             -- the same computed over the header alone: shows early which files to hash
    file        TEXT,             -- these two tell people which profile it is while its file is away
    description TEXT
) WITHOUT ROWID;

CREATE TABLE assignment (
    profile  TEXT NOT NULL REFERENCES profile (id),
    name     TEXT NOT NULL,
    position INTEGER NOT NULL,
    value    TEXT, -- empty: the profile states nothing; NULL: do not take over what a former ID has
    PRIMARY KEY (profile, name, position)
) WITHOUT ROWID;
