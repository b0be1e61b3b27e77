/** Several servers on one database: partitions, and the leases by which each has one holder. */
@NullMarked
package dev.tickhouse.cluster;

import org.jspecify.annotations.NullMarked;
