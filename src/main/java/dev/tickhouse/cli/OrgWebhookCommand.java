package dev.tickhouse.cli;

import dev.tickhouse.support.Json;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code delivery org-webhook} commands: set, show and remove. */
@Command(name = "org-webhook", description = "Send the results of all of an org's users to one webhook.")
final class OrgWebhookCommand {
    @Command(description = "Set the webhook's URL, and print the secret that signs its requests.")
    void set(
            @Mixin ClientOptions options,
            @Parameters(index = "0", paramLabel = "ORG", description = "The org.") String org,
            @Parameters(index = "1", paramLabel = "URL", description = "Where the results are posted.") String url,
            @Option(names = "--rotate-secret", description = "Replace the secret too.") boolean rotate)
            throws IOException {
        options.print(
                options.client()
                        .send("PUT", path(org), Json.object().put("url", url).put("rotate_secret", rotate)),
                options.terminal()::details);
    }

    @Command(description = "Show the webhook's host and its secret.")
    void show(@Mixin ClientOptions options, @Parameters(paramLabel = "ORG", description = "The org.") String org)
            throws IOException {
        options.print(options.client().get(path(org)), options.terminal()::details);
    }

    @Command(description = "Remove the webhook. Its pending deliveries fail.")
    void remove(@Mixin ClientOptions options, @Parameters(paramLabel = "ORG", description = "The org.") String org)
            throws IOException {
        options.print(
                options.client().send("DELETE", path(org), null),
                _ -> options.terminal().say("Removed the webhook of " + org));
    }

    private static String path(String org) {
        return "/api/v1/orgs/" + Client.encode(org) + "/webhook";
    }
}
