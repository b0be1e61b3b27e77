ALTER TABLE user_records
    ADD COLUMN IF NOT EXISTS external_id String COMMENT 'What another system knows the user by, unique in the org';
