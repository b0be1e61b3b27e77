package dev.tickhouse.trigger;

/** A set of ids that keeps only a hash of each, and so gives the garbage collector nothing to trace. */
final class Fingerprints {
    /** The end of a ULID is where those of one time differ. */
    private static final int HASHED = 10;

    /** Open addressing, at most half full. Zero is a free place. */
    private long[] table = new long[4];

    private int size;

    /** True for every id that was added, and hardly ever for another. */
    boolean mayHave(String id) {
        return table[place(hash(id))] != 0;
    }

    void add(String id) {
        long hash = hash(id);
        table[place(hash)] = hash;
        if (++size * 2 > table.length) {
            long[] full = table;
            table = new long[full.length * 4];
            for (long each : full) {
                if (each != 0) {
                    table[place(each)] = each;
                }
            }
        }
    }

    private int place(long hash) {
        int at = (int) (hash >>> 32) & (table.length - 1);
        while (table[at] != 0 && table[at] != hash) {
            at = (at + 1) & (table.length - 1);
        }
        return at;
    }

    private static long hash(String id) {
        long hash = 0;
        for (int i = Math.max(0, id.length() - HASHED); i < id.length(); i++) {
            hash = (hash + id.charAt(i)) * 0x9E3779B97F4A7C15L;
        }
        return hash | 1;
    }
}
