/** Summaries of tasks, runs and events for dashboards, within the caller's reach. */
@NullMarked
package dev.tickhouse.insight;

import org.jspecify.annotations.NullMarked;
