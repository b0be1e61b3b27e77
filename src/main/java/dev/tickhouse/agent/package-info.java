/** A model that works on a prompt with tools, as its owner and within a budget. */
@NullMarked
package dev.tickhouse.agent;

import org.jspecify.annotations.NullMarked;
