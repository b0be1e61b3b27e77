package dev.tickhouse.db;

import java.util.function.BiConsumer;

/** A table's name, the columns that Java writes, and how one row is written. */
public record Table<T>(String name, String columns, BiConsumer<RowWriter, T> encoder) {}
