package dev.tickhouse.bench;

import static dev.tickhouse.bench.Benchmark.say;
import static dev.tickhouse.bench.Benchmark.spread;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tickhouse.support.Json;
import dev.tickhouse.support.Ulid;
import dev.tickhouse.testing.FakeModel;
import dev.tickhouse.testing.Instance;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;

/** From a slot to the WebSocket frame. */
final class FrameLatency {
    private FrameLatency() {}

    static void latency(int samples) throws IOException {
        try (Launched server = Launched.started()) {
            say("slot to frame: %s", spread(lags(server, samples)));
        }
    }

    static void slowModel(int runs) throws IOException {
        try (FakeModel model = new FakeModel();
                Launched server = new Launched(model.settings())) {
            model.answerInTurn(new FakeModel.Hang());
            server.environment().put("TICKHOUSE_RUNS_DRAIN", "0s");
            server.start();
            server.create("slow", runs, Json.object().put("prompt", "Think").put("schedule", "in 5 seconds"));
            model.awaitHanging(runs);
            say(
                    "with %,d runs waiting, slot to frame: %s; %d MB",
                    runs, spread(lags(server, 30)), server.usage().residentMegabytes());
        }
    }

    static void fanOut(int clients) throws IOException {
        try (Launched server = Launched.started()) {
            Queue<Double> lags = new ConcurrentLinkedQueue<>();
            List<Socket> sockets = new ArrayList<>();
            for (int i = 0; i < clients; i++) {
                sockets.add(listen(server, lags));
            }
            long selects = selects(server);
            int rounds = 5;
            server.api().create("{'schedule': '3s', 'max_runs': %d}", rounds);
            Waiting.await().until(() -> lags.size() == clients * rounds);
            say(
                    "%,d clients, slot to frame: %s; %d MB",
                    clients, spread(List.copyOf(lags)), server.usage().residentMegabytes());
            say("SELECT statements meanwhile, for all purposes: %d", selects(server) - selects);
            for (Socket socket : sockets) {
                socket.close();
            }
        }
    }

    /** The lags of a reminder that fires each second, without the first: that slot may pass while the task is being stored. */
    static List<Double> lags(Launched server, int samples) throws IOException {
        Queue<Double> lags = new ConcurrentLinkedQueue<>();
        try (Socket _ = listen(server, lags);
                TestTask _ = server.api().create("{'schedule': '1s', 'route_id': 'remind', 'prompt': 'Hello'}")) {
            Waiting.await().atMost(Duration.ofSeconds(samples + 60L)).until(() -> lags.size() > samples);
        }
        return lags.stream().skip(1).limit(samples).toList();
    }

    private static long selects(Launched server) {
        return server.sql("SELECT sum(value) AS n FROM system.events WHERE event = 'SelectQuery'")
                .getFirst()
                .path("n")
                .asLong();
    }

    /** A run's id begins with its slot. */
    private static Socket listen(Launched server, Queue<Double> lags) throws IOException {
        return listen(
                server,
                "",
                frame -> lags.add(
                        Benchmark.millisSince(Ulid.time(frame.substring(frame.indexOf("\"run_id\":\"") + 10)))));
    }

    /** A bare client, since thousands of them share the machine with the server. */
    static Socket listen(Launched server, String query, Consumer<String> notifications) throws IOException {
        Socket socket = new Socket(
                InetAddress.getLoopbackAddress(), URI.create(server.url()).getPort());
        String upgrade = "GET /ws/bench" + query
                + " HTTP/1.1\r\nHost: bench\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\n"
                + "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\nAuthorization: Bearer " + Instance.TOKEN
                + "\r\n\r\n";
        socket.getOutputStream().write(upgrade.getBytes(UTF_8));
        DataInputStream in = new DataInputStream(new BufferedInputStream(socket.getInputStream(), 2_048));
        for (int lastFour = 0; lastFour != 0x0D0A0D0A; ) {
            lastFour = (lastFour << 8) | in.readUnsignedByte();
        }
        Thread.startVirtualThread(() -> {
            try {
                while (true) {
                    read(in, socket.getOutputStream(), notifications);
                }
            } catch (IOException closed) {
                // The measurement is over.
            }
        });
        return socket;
    }

    private static void read(DataInputStream in, OutputStream out, Consumer<String> notifications) throws IOException {
        boolean ping = (in.readUnsignedByte() & 0x0F) == 9;
        int length = in.readUnsignedByte();
        String frame = new String(in.readNBytes(length < 126 ? length : in.readUnsignedShort()), UTF_8);
        if (ping) {
            out.write(new byte[] {(byte) 0x8A, (byte) 0x80, 0, 0, 0, 0});
        } else if (frame.startsWith("{\"type\":\"task_notification\"")) {
            notifications.accept(frame);
        }
    }
}
