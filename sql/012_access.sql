ALTER TABLE user_records
    ADD COLUMN IF NOT EXISTS external_id String COMMENT 'What another system knows the user by, unique in the org';

CREATE TABLE IF NOT EXISTS token_uses
(
    id         String COMMENT 'Of a token, or of a sign-in link that has been used',
    used_at    DateTime64(3, 'UTC'),
    keep_until DateTime64(3, 'UTC')
)
ENGINE = ReplacingMergeTree(used_at)
ORDER BY id
TTL toDateTime(keep_until)
SETTINGS ${durable};
