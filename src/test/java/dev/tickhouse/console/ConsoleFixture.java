package dev.tickhouse.console;

import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.FakeModel;
import dev.tickhouse.testing.Tab;
import dev.tickhouse.testing.TestServer;

/**
 * What a browser test is given. A server and a browser are costly, so the tests of each topic are an interface, and
 * {@link ConsoleTest} runs them all on one of each.
 */
interface ConsoleFixture {
    TestServer server();

    FakeModel model();

    /** Shows the first screen, signed in as {@link #member}. */
    Tab tab();

    /** A new user for each test. */
    ApiClient member();
}
