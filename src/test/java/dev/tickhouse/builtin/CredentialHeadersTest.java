package dev.tickhouse.builtin;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class CredentialHeadersTest {
    @Test
    void aCredentialIsKnownByItsNameOrItsValue() {
        assertThat(List.of(
                        "Authorization",
                        "Proxy-Authorization",
                        "X-Api-Key",
                        "api-key",
                        "apikey",
                        "Cookie",
                        "X-Auth-Token",
                        "PRIVATE-TOKEN",
                        "X-Goog-Api-Key",
                        "Ocp-Apim-Subscription-Key",
                        "X-Amz-Security-Token",
                        "X-Auth-Key",
                        "CF-Access-Client-Secret",
                        "X-Password",
                        "DD-APPLICATION-KEY",
                        "x-functions-key",
                        "X-Secret-Key",
                        "X-Auth"))
                .allMatch(name -> HttpConfig.isCredential(name, "value"));
        assertThat(List.of("Bearer abcdefgh123", "Basic dXNlcjpwYXNzd29yZA==", "eyJhbGciOiJub25lIn0.eyJhIjoxfQ."))
                .allMatch(value -> HttpConfig.isCredential("X-Custom", value));
    }

    @Test
    void headersThatOnlyResembleOnePass() {
        assertThat(List.of(
                        "Accept",
                        "Idempotency-Key",
                        "X-Author",
                        "X-Partition-Key",
                        "X-Next-Page-Token",
                        "X-Auth-Email",
                        "X-Max-Tokens"))
                .noneMatch(name -> HttpConfig.isCredential(name, "Basic plan"));
    }
}
