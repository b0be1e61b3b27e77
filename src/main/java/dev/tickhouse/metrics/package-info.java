/** What Prometheus scrapes. */
@NullMarked
package dev.tickhouse.metrics;

import org.jspecify.annotations.NullMarked;
