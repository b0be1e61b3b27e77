package dev.tickhouse.secret;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.config.Config;
import dev.tickhouse.testing.ApiClient;
import java.net.URI;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NamedSecretsTest {
    private static final Caller MEMBER = new Caller("ann", "acme", Role.MEMBER, ZoneId.of("UTC"), "");

    @ParameterizedTest
    @CsvSource({
        "https://api.example.com/x, true", "https://API.example.com:443, true", "http://api.example.com, false",
        "https://api.example.com:8443, false", "https://api.example.com.other.test, false",
                "https://a.b.example.org, true",
        "https://example.org, false", "https://notexample.org, false", "http://a.example.org, false"
    })
    void aSecretGoesOnlyToItsOrigins(String url, boolean allowed) {
        Grant grant = Grant.read(ApiClient.json("{'value': 'sesame', 'hosts': ['api.example.com', '*.example.org']}"));
        assertThat(grant.reaches(URI.create(url))).isEqualTo(allowed);
    }

    @Test
    void aSecretIsForOperatorsAndThoseItNames() {
        NamedSecrets secrets = load("""
                {"none": {"value": "sesame", "hosts": ["a.test"]},
                 "mine": {"value": "sesame", "hosts": ["a.test"], "users": ["ann"]},
                 "ours": {"value": "sesame", "hosts": ["a.test"], "orgs": ["acme"]},
                 "all": {"value": "sesame", "hosts": ["a.test"], "users": ["*"]},
                 "theirs": {"value": "sesame", "hosts": ["a.test"], "users": ["acme"], "orgs": ["ann"]}}""");
        assertThat(secrets.availableTo(MEMBER)).containsOnlyKeys("mine", "ours", "all");
        assertThat(secrets.availableTo(Caller.SYSTEM)).hasSize(5);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"k": {"value": sesame}}                            | not valid JSON
            {"k": {"value": "sesame"}}                          | k.hosts
            {"k": {"value": "sesame", "hosts": ["a.test/x"]}}   | k.hosts
            {"k": {"hosts": ["a.test"]}}                        | k.value
            {"k": {"env": "UNSET", "hosts": ["a.test"]}}        | UNSET
            {"k": "sesame"}                                     | JSON object
            """)
    void aWrongDeclarationIsRefusedWithoutShowingTheValue(String setting, String cause) {
        assertThatThrownBy(() -> load(setting)).hasMessageContaining(cause).hasMessageNotContaining("sesame");
    }

    @Test
    void aSecretIsRedactedAsItIsSentInAPath() {
        NamedSecrets secrets = load("{\"k\": {\"value\": \"12:a+b/c=\", \"hosts\": [\"a.test\"]}}");
        assertThat(secrets.redact("no route /bot12:a%2Bb/c%3D")).isEqualTo("no route /bot[redacted]");
    }

    private static NamedSecrets load(String setting) {
        return new NamedSecrets(
                new Config(List.of(NamedSecrets.SETTING), Map.of(), Map.of("TICKHOUSE_SECRETS", setting), null));
    }
}
