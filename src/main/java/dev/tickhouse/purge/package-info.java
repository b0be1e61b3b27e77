/** Erases all that is stored about a user or a task, from the disk too. docs/erasing.md has the promises. */
@org.jspecify.annotations.NullMarked
package dev.tickhouse.purge;
