package dev.tickhouse.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Instance;
import dev.tickhouse.testing.TestServer;
import java.util.List;
import org.junit.jupiter.api.Test;

class SignInTest {
    private final TestServer server = TestServer.shared();
    private final ApiClient stranger = server.api(null);

    @Test
    void theLinkGivesACookieThatWorksOnlyFromTheConsolesOrigin() {
        ApiClient.Response answer = stranger.get("/?token=" + Instance.TOKEN);
        assertThat(answer.status()).isEqualTo(303);
        String header = answer.headers().firstValue("Set-Cookie").orElseThrow();
        assertThat(header).contains("HttpOnly", "SameSite").doesNotContain(Instance.TOKEN);
        String cookie = header.substring(0, header.indexOf(';'));

        stranger.send("GET", "/api/v1/tasks", null, "Cookie", cookie, "Origin", server.url())
                .expect(200);
        stranger.send("POST", "/api/v1/tasks", "{}", "Cookie", cookie, "Origin", "http://127.0.0.1:1")
                .problem(403);
        stranger.send("GET", "/api/v1/tasks", null, "Cookie", cookie, "Sec-Fetch-Site", "cross-site")
                .problem(403);
        stranger.send("GET", "/api/v1/tasks", null, "Cookie", cookie + "0").problem(401);
    }

    @Test
    void onlyHealthAnswersWithoutAToken() {
        stranger.get("/health").expect(200);
        for (String path :
                List.of("/", "/?token=wrong", "/api/v1/tasks", "/api/v1/status", "/assets/app.js", "/unknown")) {
            assertThat(stranger.get(path).status()).as(path).isEqualTo(401);
        }
    }
}
