/** Read-only SQL for analysts, and the guard that every user's query passes. */
@NullMarked
package dev.tickhouse.analytics;

import org.jspecify.annotations.NullMarked;
