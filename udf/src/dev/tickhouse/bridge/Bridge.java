package dev.tickhouse.bridge;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Reader;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/**
 * The {@code trigger_task} UDF: relays blocks of due rows from ClickHouse to the server, and the answers back.
 *
 * <p>ClickHouse sends a row count and then that many JSON lines, and expects as many lines in return. The server speaks
 * the same lines, so nothing is parsed here. On any failure the process exits with the cause on standard error: the
 * scheduled query fails, appends nothing, and its slots stay due.
 */
public final class Bridge {
    /** Each POST costs two inserts. Yet a large block goes in parts, so that the server runs one while it accepts the next. */
    private static final int ROWS_PER_POST = 25_000;

    private static final int CONNECT_TIMEOUT_MILLIS = 2_000;
    private static final int READ_TIMEOUT_MILLIS = 60_000;

    /** Among several servers, one that is frozen must not hold the clock up for long. Sending a block again is safe. */
    private static final int FAILOVER_TIMEOUT_MILLIS = 5_000;

    /** So that a server which is only busy answers in that time. */
    private static final int FAILOVER_ROWS_PER_POST = 10_000;

    private static final long MAX_GARBAGE_BYTES = 24L << 20;

    /** The server that answered last, so that a dead one is not tried first each time. */
    private static volatile int preferred;

    private Bridge() {}

    /** Takes the path of a properties file with {@code secret} and {@code url}, which may be several, separated by commas. */
    public static void main(String[] args) {
        try {
            relay(Path.of(args[0]));
            System.exit(0);
        } catch (IOException | ExecutionException | InterruptedException e) {
            Throwable cause = e instanceof ExecutionException && e.getCause() != null ? e.getCause() : e;
            System.err.println("tickhouse bridge: " + cause.getMessage());
            System.exit(1);
        }
    }

    private static void relay(Path settingsFile) throws IOException, ExecutionException, InterruptedException {
        // Two, so that the server reads one part while it stores another.
        ExecutorService senders = Executors.newFixedThreadPool(2);
        Lines in = new Lines(new FileInputStream(FileDescriptor.in));
        OutputStream out = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 1 << 16);
        for (byte[] header = in.take(1); header.length > 0; header = in.take(1)) {
            // Read for every block, so that a new address or secret needs neither DDL nor a restart.
            relayBlock(load(settingsFile), Integer.parseInt(new String(header, UTF_8).strip()), in, out, senders);
            // The serial collector grows the heap for a large array without collecting the earlier ones first.
            if (Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory() > MAX_GARBAGE_BYTES) {
                System.gc();
            }
        }
    }

    private static void relayBlock(Properties settings, int rows, Lines in, OutputStream out, ExecutorService senders)
            throws IOException, ExecutionException, InterruptedException {
        int perPost = settings.getProperty("url").contains(",") ? FAILOVER_ROWS_PER_POST : ROWS_PER_POST;
        List<Future<byte[]>> answers = new ArrayList<>();
        for (int left = rows; left > 0; left -= perPost) {
            byte[] body = in.take(Math.min(perPost, left));
            answers.add(senders.submit(() -> postToAny(settings, body)));
        }
        // ClickHouse gets no answer until the server has all the rows: reading them would take time from the runs.
        List<byte[]> answered = new ArrayList<>();
        for (Future<byte[]> answer : answers) {
            answered.add(answer.get());
        }
        for (byte[] answer : answered) {
            out.write(answer);
        }
        out.flush();
    }

    private static Properties load(Path file) throws IOException {
        Properties settings = new Properties();
        try (Reader reader = Files.newBufferedReader(file)) {
            settings.load(reader);
        } catch (IOException e) {
            throw new IOException("cannot read " + file, e);
        }
        if (!settings.containsKey("url") || !settings.containsKey("secret")) {
            throw new IOException(file + " must set url and secret");
        }
        return settings;
    }

    private static byte[] postToAny(Properties settings, byte[] body) throws IOException {
        String[] urls = settings.getProperty("url").split(",", -1);
        int first = preferred;
        for (int tried = 1; ; tried++) {
            int at = (first + tried - 1) % urls.length;
            try {
                return post(
                        urls[at].strip(),
                        settings.getProperty("secret"),
                        body,
                        urls.length > 1 ? FAILOVER_TIMEOUT_MILLIS : READ_TIMEOUT_MILLIS);
            } catch (IOException e) {
                if (tried >= urls.length) {
                    throw e;
                }
                preferred = (at + 1) % urls.length;
            }
        }
    }

    private static byte[] post(String url, String secret, byte[] body, int timeoutMillis) throws IOException {
        URI target = URI.create(url + "/api/v1/task-trigger");
        try {
            HttpURLConnection connection = (HttpURLConnection) target.toURL().openConnection(Proxy.NO_PROXY);
            connection.setConnectTimeout(CONNECT_TIMEOUT_MILLIS);
            connection.setReadTimeout(timeoutMillis);
            connection.setRequestProperty("Authorization", "Bearer " + secret);
            connection.setRequestProperty("Content-Type", "application/x-ndjson");
            connection.setDoOutput(true);
            try (OutputStream request = connection.getOutputStream()) {
                request.write(body);
            }
            if (connection.getResponseCode() != HttpURLConnection.HTTP_OK) {
                InputStream error = connection.getErrorStream();
                String detail = error == null ? "" : " " + new String(error.readNBytes(500), UTF_8);
                throw new IOException("HTTP " + connection.getResponseCode() + detail);
            }
            try (InputStream response = connection.getInputStream()) {
                int length = connection.getContentLength();
                if (length < 0) {
                    return response.readAllBytes();
                }
                byte[] answer = new byte[length];
                new DataInputStream(response).readFully(answer);
                return answer;
            }
        } catch (IOException e) {
            throw new IOException("POST " + target + " failed: " + e.getMessage(), e);
        }
    }
}
