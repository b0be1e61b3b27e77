/** Settings, from flags, the environment and a file. */
@NullMarked
package dev.tickhouse.config;

import org.jspecify.annotations.NullMarked;
