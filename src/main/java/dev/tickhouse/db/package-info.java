/** The connection to ClickHouse: migrations, batched writes and tails of the streams. */
@NullMarked
package dev.tickhouse.db;

import org.jspecify.annotations.NullMarked;
