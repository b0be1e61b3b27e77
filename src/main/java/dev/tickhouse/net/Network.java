package dev.tickhouse.net;

import java.math.BigInteger;
import java.net.InetAddress;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A range of addresses. */
record Network(BigInteger prefix, int bits, int width) {
    private static final Pattern FORM = Pattern.compile("([^/]+)(?:/(\\d{1,3}))?");

    /** Reads {@code 10.0.0.0/8} or one address, and never asks DNS. */
    static Network parse(String text) {
        Matcher form = FORM.matcher(text);
        if (!form.matches()) {
            throw new IllegalArgumentException("not a range");
        }
        byte[] address = InetAddress.ofLiteral(form.group(1)).getAddress();
        int width = address.length * Byte.SIZE;
        int bits = form.group(2) == null ? width : Integer.parseInt(form.group(2));
        if (bits > width) {
            throw new IllegalArgumentException("the prefix is longer than the address");
        }
        return new Network(new BigInteger(1, address).shiftRight(width - bits), bits, width);
    }

    boolean contains(byte[] address) {
        return address.length * Byte.SIZE == width
                && new BigInteger(1, address).shiftRight(width - bits).equals(prefix);
    }
}
