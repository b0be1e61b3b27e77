-- The owners whose runs spent more than 100,000 tokens in the last hour.
-- The sum is rounded, so that only_on_change alerts again only when it has moved by 100,000.
SELECT owner, floor(sum(token_count), -5) AS at_least_tokens
FROM runs
WHERE finished_at > {scheduled_for} - INTERVAL 1 HOUR AND finished_at <= {scheduled_for}
  AND scheduled_for > {scheduled_for} - INTERVAL 1 DAY
GROUP BY owner
HAVING sum(token_count) > 100000
