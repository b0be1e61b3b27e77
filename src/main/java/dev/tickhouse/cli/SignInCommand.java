package dev.tickhouse.cli;

import dev.tickhouse.support.Json;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Prints a one-time link to the console, so that no token has to be pasted into a browser. */
@Command(name = "sign-in", description = "Print a link that signs a browser in to the console, once.")
final class SignInCommand implements Callable<Integer> {
    @Mixin
    private ClientOptions options;

    @Override
    public Integer call() throws IOException {
        options.print(
                options.client().post("/api/v1/sign-in-links", Json.object()),
                link -> options.terminal().say(link.path("url").asText()));
        return 0;
    }
}
