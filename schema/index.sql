-- The index: a cache of what the scanned files say. When this text changes, the index is rebuilt.

CREATE TABLE setting (name TEXT PRIMARY KEY, value INTEGER NOT NULL) WITHOUT ROWID;

-- Every file that was looked at, profile or not, so that none is read twice.
CREATE TABLE file (
    number           INTEGER PRIMARY KEY,
    pending_task     INTEGER NOT NULL, -- BackgroundTask: work that is still to do for this file
    id               BLOB,             -- computed; NULL until the file is hashed
    path             BLOB NOT NULL,
    stamp            INTEGER NOT NULL, -- a hash of inode, size and times
    flags            INTEGER NOT NULL, -- RecordFlags
    assignments_hash INTEGER NOT NULL, -- of the assignments that its facts reflect
    facts_hash       INTEGER,          -- equal for profiles that no query can tell apart
    record           BLOB              -- packed: the last five again, the header, the texts and the facts
);
-- With the stamp, so that a scan reads no row of a file that is unchanged.
CREATE INDEX file_by_path ON file (path, stamp);
CREATE INDEX file_by_id ON file (id, path) WHERE id IS NOT NULL;
CREATE INDEX file_by_facts_hash ON file (facts_hash, flags & 4 DESC, path);
CREATE INDEX file_by_task ON file (pending_task) WHERE pending_task != 0;
CREATE INDEX file_unusable ON file (path) WHERE flags & 3 != 1;
CREATE INDEX file_by_assignments ON file (assignments_hash) WHERE assignments_hash != 0;

-- What files are found by.
CREATE TABLE term (
    key   INTEGER NOT NULL,
    block INTEGER NOT NULL, -- of 16,384 file numbers
    files BLOB NOT NULL,    -- as bits
    PRIMARY KEY (key, block)
) WITHOUT ROWID;

CREATE TABLE meta (
    file     INTEGER NOT NULL,
    position INTEGER NOT NULL,
    name     TEXT NOT NULL,
    value    TEXT,
    hidden   INTEGER NOT NULL, -- not for display: 1 the name, 2 the value
    PRIMARY KEY (file, position)
) WITHOUT ROWID;

CREATE TABLE translation (
    file     INTEGER NOT NULL,
    item     INTEGER NOT NULL, -- -1 the description, 2n the name and 2n+1 the value of meta entry n
    position INTEGER NOT NULL,
    locale   TEXT NOT NULL,
    text     TEXT NOT NULL,
    PRIMARY KEY (file, item, position)
) WITHOUT ROWID;

CREATE TABLE step (
    file         INTEGER NOT NULL,
    from_pseq    INTEGER NOT NULL, -- 0 for a step of psid
    position     INTEGER NOT NULL,
    id           BLOB,
    description  TEXT,
    manufacturer TEXT,
    model        TEXT,
    resolution   INTEGER NOT NULL, -- StepResolution
    candidates   BLOB,             -- the IDs of the installed profiles that it resolves to
    PRIMARY KEY (file, from_pseq, position)
) WITHOUT ROWID;

-- The colours of each profile that a link has started from.
CREATE TABLE space (
    id        BLOB PRIMARY KEY,
    bucket    INTEGER NOT NULL, -- the same or a neighbour for the same space
    signature BLOB NOT NULL     -- IccSpace
);
CREATE INDEX space_by_bucket ON space (bucket);

CREATE TABLE problem (
    file      INTEGER NOT NULL,
    position  INTEGER NOT NULL,
    severity  INTEGER NOT NULL,
    message   TEXT NOT NULL,
    code      TEXT NOT NULL,
    arguments BLOB, -- names and values in turn, each with its terminator
    PRIMARY KEY (file, position)
) WITHOUT ROWID;
