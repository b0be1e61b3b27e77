package dev.tickhouse.testing;

import dev.tickhouse.access.OwnerLimits;
import dev.tickhouse.server.Settings;
import java.util.Map;
import java.util.Optional;

/** For tests that build a part of the server by hand. */
public final class DefaultLimits {
    private DefaultLimits() {}

    /** The default limits, which no such test comes near. */
    public static OwnerLimits owners() {
        return new OwnerLimits(Settings.load(Map.of(), Map.of(), null), _ -> Optional.empty(), System::nanoTime);
    }
}
