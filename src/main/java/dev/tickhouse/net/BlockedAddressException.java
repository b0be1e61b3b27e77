package dev.tickhouse.net;

import java.net.UnknownHostException;

/** The guard refused a target, and nothing was sent to it. Trying again cannot help. */
public final class BlockedAddressException extends UnknownHostException {
    BlockedAddressException(String message) {
        super(message);
    }
}
