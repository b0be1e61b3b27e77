package dev.tickhouse.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code delivery} commands: list, resend and channels. */
@Command(
        name = "delivery",
        description = "See what was sent to Telegram, email, SMS, Slack, Discord and webhooks.",
        subcommands = OrgWebhookCommand.class)
final class DeliveryCommand {
    @Command(description = "List deliveries, newest first.")
    void list(
            @Mixin ClientOptions options,
            @Option(
                            names = "--status",
                            paramLabel = "STATUS",
                            defaultValue = "",
                            description = "pending, sent or failed.")
                    String status,
            @Option(
                            names = "--limit",
                            paramLabel = "N",
                            defaultValue = "20",
                            description = "At most this many (default: 20).")
                    int limit)
            throws IOException {
        options.print(
                options.client().pages("/api/v1/deliveries?status=" + Client.encode(status), "deliveries", limit),
                page -> options.terminal()
                        .table(
                                page.path("deliveries"),
                                "id",
                                "task_name",
                                "channel",
                                "target",
                                "status",
                                "attempts",
                                "error"));
    }

    @Command(description = "Send a failed delivery again.")
    void resend(
            @Mixin ClientOptions options,
            @Parameters(paramLabel = "DELIVERY", description = "The delivery's id.") String id)
            throws IOException {
        options.print(
                options.client().post("/api/v1/deliveries/" + Client.encode(id) + "/resend", null),
                delivery -> options.terminal()
                        .say("Sending %s again to %s"
                                .formatted(id, delivery.path("target").asText())));
    }

    @Command(description = "List the channels, your addresses on them, and your webhook secret.")
    void channels(@Mixin ClientOptions options) throws IOException {
        options.print(options.client().get("/api/v1/channels"), answer -> {
            options.terminal().table(answer.path("channels"), "type", "configured", "setting", "addresses");
            answer.findValues("fault").stream()
                    .filter(JsonNode::isTextual)
                    .forEach(fault -> options.terminal().say("\n" + fault.asText()));
            if (answer.hasNonNull("webhook_secret")) {
                options.terminal()
                        .say("\nYour webhooks are signed with "
                                + answer.path("webhook_secret").asText());
            }
        });
    }
}
