package dev.tickhouse.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "doctor", description = "Check each part that a task needs to fire, and name the cause of a fault.")
final class DoctorCommand implements Callable<Integer> {
    @Mixin
    private ClientOptions options;

    @Override
    public Integer call() throws IOException {
        JsonNode status = options.client().get("/api/v1/status");
        List<JsonNode> checks = status.path("checks").valueStream().toList();
        options.print(
                status,
                _ -> options.terminal()
                        .align(checks.stream().map(DoctorCommand::row).toList()));
        Optional<JsonNode> fault =
                checks.stream().filter(check -> !check.path("ok").asBoolean()).findFirst();
        fault.ifPresent(
                check -> options.terminal().complain(check.path("detail").asText()));
        return fault.isPresent() ? 1 : 0;
    }

    private static List<String> row(JsonNode check) {
        return List.of(
                check.path("ok").asBoolean() ? "ok" : "FAULT",
                check.path("name").asText(),
                check.path("detail").asText());
    }
}
