/** Keeps enough of the disk free to pause, delete and purge. docs/reliability.md has the promises. */
@org.jspecify.annotations.NullMarked
package dev.tickhouse.disk;
