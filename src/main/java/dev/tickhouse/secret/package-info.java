/** Credentials that the operator keeps, and that tasks use by name without ever seeing them. */
@NullMarked
package dev.tickhouse.secret;

import org.jspecify.annotations.NullMarked;
