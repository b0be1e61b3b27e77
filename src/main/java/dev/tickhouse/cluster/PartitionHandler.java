package dev.tickhouse.cluster;

/** Starts and stops the work of partitions as a server gains and loses them. */
public interface PartitionHandler {
    void take(Partitions partitions);

    /** Whether giving the partitions up would interrupt nothing. */
    boolean idle(Partitions partitions);

    /** Whether the work keeps failing on this server, so that another should have it. */
    boolean faulty();

    /** Returns once nothing more will be written for the partitions. */
    void give(Partitions partitions);

    /** The lease has ended, and with it every right to write. Called once, and must not block. */
    void lose();
}
