package dev.tickhouse.db;

/** A row of a stream, with its place. */
public record Entry<T>(Cursor cursor, T row) {}
