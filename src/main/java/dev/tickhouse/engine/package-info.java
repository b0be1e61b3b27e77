/** The embedded ClickHouse: a child process that hosts libchdb behind ClickHouse's HTTP interface. */
@NullMarked
package dev.tickhouse.engine;

import org.jspecify.annotations.NullMarked;
