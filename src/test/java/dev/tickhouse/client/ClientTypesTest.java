package dev.tickhouse.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClientTypesTest {
    private static final Path TYPES = Path.of("client/src/schema.generated.ts");

    /** With {@code -Dclient.renew} it writes them first. */
    @Test
    void theClientsTypesAreThoseOfTheDescription(@TempDir Path folder) throws IOException {
        Path description = Files.writeString(
                folder.resolve("openapi.json"),
                TestServer.shared().api().get("/openapi.json").expect(200).toString());
        Path fresh = folder.resolve("types.ts");
        Program.run(Path.of("client"), Map.of(), "node", "generate.mjs", description.toString(), fresh.toString());
        if (System.getProperty("client.renew") != null) {
            Files.write(TYPES, Files.readAllBytes(fresh));
        }
        assertThat(Files.mismatch(TYPES, fresh))
                .withFailMessage("%s is stale; run npm --prefix client run generate", TYPES)
                .isEqualTo(-1);
    }
}
