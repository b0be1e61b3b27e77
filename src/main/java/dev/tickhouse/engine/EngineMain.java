package dev.tickhouse.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpServer;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Threads;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.Writer;
import java.lang.ref.Reference;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The engine process. It reads its password from standard input, prints {@code ready PORT}, and lives until standard
 * input closes, which the kernel does for it when the server ends in any way.
 */
public final class EngineMain {
    static final String READY = "ready ";

    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(3);

    private EngineMain() {}

    /** Takes the library's path, the engine's directory and a port (0 for any). */
    public static void main(String[] args) throws IOException {
        Path directory = Path.of(args[1]);
        BufferedReader parent = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        String password = parent.readLine();
        if (password == null) {
            return;
        }
        AtomicReference<@Nullable ConnectionPool> opened = new AtomicReference<>();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(opened.get(), 0)));
        Thread.ofPlatform().daemon().start(() -> {
            awaitEnd(parent);
            stop(opened.get(), 0);
        });
        // Never closed: the next engine must wait until this process has ended, since ClickHouse holds the directory
        // till then.
        FileChannel lock =
                FileChannel.open(directory.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        try {
            // Waits for the engine of a server that was killed a moment ago.
            lock.lock();
            EnginePause.announce(lock);
            ConnectionPool pool = new ConnectionPool(
                    new Chdb(Path.of(args[0])),
                    List.of(
                            "clickhouse",
                            "--path=" + directory.resolve("db"),
                            "--config-file=" + directory.resolve("config.xml")));
            opened.set(pool);
            WriteGuard guard = new WriteGuard(pool);
            System.out.println(READY + listen(new HttpFront(pool, guard, password), Integer.parseInt(args[2])));
            guard.watch();
        } catch (IOException | RuntimeException e) {
            System.err.println(Text.describe(e));
            stop(opened.get(), 1);
        } finally {
            // An unreachable channel would be closed.
            Reference.reachabilityFence(lock);
        }
    }

    /**
     * A failed read is not the end. ClickHouse makes standard input non-blocking for a moment during an INSERT, and a read
     * that resumes just then, as after a backup's pause, fails.
     */
    static void awaitEnd(Reader input) {
        while (true) {
            try {
                input.transferTo(Writer.nullWriter());
                return;
            } catch (IOException wouldBlock) {
                Threads.pause(Duration.ofMillis(100));
            }
        }
    }

    private static int listen(HttpFront front, int port) throws IOException {
        System.setProperty("sun.net.httpserver.nodelay", "true");
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 1024);
        server.createContext("/", front);
        // Platform threads, because a native call would pin a virtual thread's carrier.
        server.setExecutor(Executors.newCachedThreadPool(
                Thread.ofPlatform().stackSize(16 << 20).factory()));
        server.start();
        return server.getAddress().getPort();
    }

    /** Every acknowledged write is on disk already, so a clean shutdown is worth only a short wait. */
    private static synchronized void stop(@Nullable ConnectionPool pool, int status) {
        if (pool != null) {
            Threads.join(Thread.ofPlatform().daemon().start(pool::shutDown), STOP_TIMEOUT);
        }
        Chdb.exitNow(status);
    }
}
