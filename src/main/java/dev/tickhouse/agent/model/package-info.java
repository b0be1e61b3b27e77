/** The configured models, and one call of one of them. */
@NullMarked
package dev.tickhouse.agent.model;

import org.jspecify.annotations.NullMarked;
