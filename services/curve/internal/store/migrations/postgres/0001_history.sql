-- +goose Up

-- One row for each file that changed the history. Ids rise in the order of commits.
CREATE TABLE curve_imports (
    id          BIGINT PRIMARY KEY,
    create_time TEXT NOT NULL,
    creator     TEXT NOT NULL,
    format      TEXT NOT NULL,
    file_name   TEXT NOT NULL,
    sha256      TEXT NOT NULL,
    -- Why the file looks wrong, if it was accepted all the same.
    doubt       TEXT NOT NULL,
    -- The curve's currency; empty for exchange rates.
    currency    TEXT NOT NULL,
    first_date  TEXT NOT NULL,
    last_date   TEXT NOT NULL,
    added       BIGINT NOT NULL,
    revised     BIGINT NOT NULL,
    unchanged   BIGINT NOT NULL
);

-- Rows are only ever added. The highest revision of a value is the one in force.
CREATE TABLE curve_values (
    currency    TEXT NOT NULL,
    date        TEXT NOT NULL,
    -- spot, par, to_maturity or exchange_rate.
    kind        TEXT NOT NULL,
    -- The tenor; 0 for an exchange rate.
    years       DOUBLE PRECISION NOT NULL,
    revision    INTEGER NOT NULL,
    -- A yearly fraction, or roubles for one unit of the currency.
    rate        DOUBLE PRECISION NOT NULL,
    provisional BOOLEAN NOT NULL,
    -- The publisher's time of day, in seconds; 0 if it gives none.
    taken_at    INTEGER NOT NULL,
    import_id   BIGINT NOT NULL REFERENCES curve_imports (id),
    PRIMARY KEY (currency, date, kind, years, revision)
);

CREATE INDEX curve_values_by_import ON curve_values (import_id);

CREATE TABLE curve_snapshots (
    hash        TEXT PRIMARY KEY,
    date        TEXT NOT NULL,
    create_time TEXT NOT NULL,
    -- An npfval.curve.v1.Snapshot.
    content     BYTEA NOT NULL
);

CREATE INDEX curve_snapshots_by_date ON curve_snapshots (date, hash);
