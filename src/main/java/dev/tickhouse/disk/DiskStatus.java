package dev.tickhouse.disk;

/**
 * The room on the database's disk.
 *
 * @param freeBytes what ClickHouse may still write, less what a {@link ReserveFile} has lent
 * @param reserveBytes below this, writes that add data are refused
 */
public record DiskStatus(DiskLevel level, long freeBytes, long reserveBytes) {
    public enum DiskLevel {
        OK,
        LOW,
        FULL
    }

    /**
     * A level is left only with some room to spare, so that a disk at a threshold does not warn each second.
     *
     * @param margin the part of the reserve that does not depend on the data
     */
    static DiskStatus of(DiskLevel before, long free, long reserve, long margin) {
        long full = reserve + (before == DiskLevel.FULL ? margin / 4 : 0);
        long low = reserve + 3 * margin + (before == DiskLevel.OK ? 0 : margin / 4);
        return new DiskStatus(
                free <= full ? DiskLevel.FULL : free <= low ? DiskLevel.LOW : DiskLevel.OK, free, reserve);
    }

    public String describe() {
        String room = "%d MiB are free, and the reserve is %d MiB".formatted(freeBytes >> 20, reserveBytes >> 20);
        return switch (level) {
            case OK -> room;
            case LOW -> "the disk is nearly full: " + room + "; at the reserve, no task fires";
            case FULL -> "the disk is full: " + room + "; free some space, or purge tasks or users";
        };
    }
}
