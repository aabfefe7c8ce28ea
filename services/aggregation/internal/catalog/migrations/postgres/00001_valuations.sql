-- A column named message holds the resource as the API gives it, in protobuf's binary form.
-- Names end in a version 7 UUID, so they sort by the time of creation.

-- +goose Up
CREATE TABLE portfolios (
    name        TEXT PRIMARY KEY,
    fingerprint TEXT NOT NULL UNIQUE,
    message     BYTEA NOT NULL
);

CREATE TABLE bases (
    name        TEXT PRIMARY KEY,
    fingerprint TEXT NOT NULL UNIQUE,
    message     BYTEA NOT NULL
);

-- It outlives deleted bases, so that no version's number is used twice.
CREATE TABLE basis_versions (
    display_name_sha256 TEXT PRIMARY KEY,
    last_version        INTEGER NOT NULL
);

CREATE TABLE valuations (
    name        TEXT PRIMARY KEY,
    request_id  TEXT UNIQUE,
    fingerprint TEXT NOT NULL,
    portfolio   TEXT NOT NULL REFERENCES portfolios,
    basis       TEXT REFERENCES bases,
    date        TEXT NOT NULL,
    state       INTEGER NOT NULL,
    backlog     BIGINT NOT NULL,
    message     BYTEA NOT NULL
);
CREATE INDEX valuations_by_portfolio ON valuations (portfolio);
CREATE INDEX valuations_by_basis ON valuations (basis);
CREATE INDEX valuations_by_state ON valuations (state, name);

-- The content of the resources: in the blob store under blob_key, or else here.
-- The primary key is what makes a shard's result count once.
CREATE TABLE parts (
    owner    TEXT NOT NULL,
    name     TEXT NOT NULL,
    size     BIGINT NOT NULL,
    sha256   TEXT NOT NULL,
    blob_key TEXT NOT NULL,
    content  BYTEA,
    PRIMARY KEY (owner, name)
);
