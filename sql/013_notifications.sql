-- The webhook that gets the results of all of an org's users. The last row of an org holds.
CREATE TABLE IF NOT EXISTS org_webhooks
(
    org        String,
    url        String COMMENT 'Empty once it is removed',
    nonce      String COMMENT 'The secret derives from this and the setting webhook.secret',
    since      String COMMENT 'The cursor of events after which results are sent',
    updated_at DateTime64(3, 'UTC')
)
ENGINE = ReplacingMergeTree
ORDER BY org
SETTINGS ${durable};
