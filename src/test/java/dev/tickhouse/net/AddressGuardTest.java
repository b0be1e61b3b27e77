package dev.tickhouse.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Classifies literals. Nothing here resolves a name or opens a socket. */
class AddressGuardTest {
    private static final AddressGuard STRICT = new AddressGuard(List.of());

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            loopback   | 127.0.0.1 127.255.255.255 127.1 2130706433 ::1 [::1] ::ffff:127.0.0.1 ::ffff:7f00:1 64:ff9b::7f00:1
            link-local | 169.254.0.1 169.254.255.255 fe80::1 febf::1 ::ffff:169.254.0.1 2002:a9fe:1::
            private    | 10.0.0.1 172.16.0.0 172.31.255.255 192.168.1.1 100.64.0.1 fc00::1 fdff::1 fec0::1 2002:a00:1::
            multicast  | 224.0.0.1 239.255.255.255 ff02::1
            reserved   | 0.0.0.0 0.1.2.3 :: ::10.0.0.1 ::ffff:0:10.0.0.1 255.255.255.255 198.18.0.1 2001::1 64:ff9b:1::1
            """)
    void whatIsNotPublicIsRefusedByItsKind(String kind, String literals) {
        assertThat(literals.split(" ", -1))
                .allSatisfy(literal ->
                        assertThat(objection(STRICT, literal).orElse("")).contains(kind, "http.allow"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "9.255.255.255",
                "11.0.0.0",
                "172.15.255.255",
                "172.32.0.0",
                "100.128.0.0",
                "128.0.0.0",
                "2600::1",
                "::ffff:11.0.0.1",
                "64:ff9b::b00:1"
            })
    void publicAddressesPass(String literal) {
        assertThat(objection(STRICT, literal)).isEmpty();
    }

    @Test
    void aMappedAddressThatStaysIpv6IsJudgedAsItsIpv4() throws UnknownHostException {
        InetAddress mapped =
                Inet6Address.getByAddress(null, HexFormat.of().parseHex("00000000000000000000ffff0a000001"), -1);
        assertThat(STRICT.objection("wiki", mapped).orElseThrow()).contains("private");
    }

    @Test
    void theOperatorAllowsRangesAddressesAndNamesAndNothingBeside() {
        AddressGuard guard = new AddressGuard(List.of("10.1.0.0/16", "fd00::1", "Wiki.internal"));
        assertThat(List.of("10.1.255.255", "::ffff:10.1.0.1", "fd00::1"))
                .allMatch(literal -> objection(guard, literal).isEmpty());
        assertThat(List.of("10.2.0.0", "fd00::2", "127.0.0.1"))
                .allMatch(literal -> objection(guard, literal).isPresent());
        assertThat(guard.objection("wiki.INTERNAL", InetAddress.ofLiteral("10.9.9.9")))
                .isEmpty();
        assertThat(guard.objection("x.wiki.internal", InetAddress.ofLiteral("10.9.9.9")))
                .isPresent();
    }

    @ParameterizedTest
    @ValueSource(strings = {"10.0.0.0/33", "10.0.0.256", "http://wiki", "wiki:80", "*"})
    void aWrongAllowanceIsRefused(String entry) {
        assertThatThrownBy(() -> new AddressGuard(List.of(entry)))
                .hasMessageContaining(entry)
                .hasMessageContaining("10.0.0.0/8");
    }

    private static Optional<String> objection(AddressGuard guard, String literal) {
        return guard.objection(literal, InetAddress.ofLiteral(literal));
    }
}
