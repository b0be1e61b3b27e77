package dev.tickhouse.chat;

import static java.util.Objects.requireNonNull;

import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.db.Checkpoints;
import dev.tickhouse.db.Retry;
import dev.tickhouse.db.stream.Cursor;
import dev.tickhouse.db.stream.StreamCheckpoint;
import dev.tickhouse.db.stream.StreamEntry;
import dev.tickhouse.db.stream.Tail;
import dev.tickhouse.support.Threads;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Tails the chat messages of the held partitions and answers each once: in order within a session, on one thread for each
 * session. The queues are guarded by this object's lock. The checkpoint stays before the oldest unanswered message, so a
 * restart resumes there.
 */
public final class ChatConsumer implements AutoCloseable {

    private static final int MAX_WAITING_PER_USER = 20;

    private record Session(String user, String agent, String id) {}

    /** {@code after} is the cursor just before the message. */
    private record QueuedMessage(ChatMessage message, Cursor after) {}

    private final ChatLog log;
    private final ChatAssistant assistant;
    private final StreamCheckpoint checkpoint;
    private final Retry retry = new Retry("answer chat messages");
    private final Map<Session, Deque<QueuedMessage>> sessions = new HashMap<>();
    private final Set<Thread> workers = ConcurrentHashMap.newKeySet();
    private final @Nullable Tail<ChatMessage> tail;
    private final Runnable stopDeclining;
    private Cursor taken = Cursor.START;

    public ChatConsumer(ChatLog log, ChatAssistant assistant, Checkpoints checkpoints, Partitions partitions) {
        this.log = log;
        this.assistant = assistant;
        this.checkpoint = new StreamCheckpoint(
                checkpoints, partitions.equals(Partitions.ALL) ? "chat.cursor" : "chat.cursor" + partitions);
        if (log.hasModel()) {
            taken = checkpoint.open(log.stream(partitions));
            tail = log.stream(partitions).tail(taken, entries -> entries.forEach(this::take));
        } else {
            checkpoint.drop();
            tail = null;
        }
        stopDeclining = log.declineWhile(this::isFull);
    }

    @Override
    public void close() {
        stopDeclining.run();
        if (tail != null) {
            tail.close();
        }
        workers.forEach(Thread::interrupt);
        workers.forEach(Threads::stop);
    }

    private void take(StreamEntry<ChatMessage> entry) {
        ChatMessage message = entry.row();
        // It came before the queue was full, or through another server or program.
        if (isFull(message.user())) {
            respond(message, new ChatAssistant.ChatReply(ChatLog.TOO_MANY_WAITING, false));
        } else if (!retry.get(() -> log.answered(message))) {
            enqueue(message);
        }
        synchronized (this) {
            taken = entry.cursor();
        }
    }

    private synchronized void enqueue(ChatMessage message) {
        Session session = new Session(message.user(), message.agent(), message.session());
        Deque<QueuedMessage> queue = sessions.computeIfAbsent(session, _ -> new ArrayDeque<>());
        queue.add(new QueuedMessage(message, taken));
        if (queue.size() == 1) {
            workers.removeIf(worker -> !worker.isAlive());
            workers.add(Threads.start("chat", () -> work(session, message)));
        }
    }

    private void work(Session session, ChatMessage first) {
        for (ChatMessage message = first; message != null; message = next(session)) {
            ChatAssistant.ChatReply answer = assistant.answer(message);
            if (Thread.currentThread().isInterrupted()) {
                return;
            }
            ChatMessage asked = message;
            Threads.attempt(
                    "The response to the chat message " + asked.id() + " could not be stored",
                    () -> respond(asked, answer));
        }
        retry.run(() -> checkpoint.save(answeredThrough()));
    }

    private void respond(ChatMessage message, ChatAssistant.ChatReply answer) {
        retry.run(() -> {
            if (!log.answered(message)) {
                log.respond(message, assistant.orgOf(message), answer.text(), answer.ok());
            }
        });
    }

    private synchronized @Nullable ChatMessage next(Session session) {
        Deque<QueuedMessage> queue = requireNonNull(sessions.get(session));
        queue.removeFirst();
        if (queue.isEmpty()) {
            sessions.remove(session);
            return null;
        }
        return queue.getFirst().message();
    }

    private synchronized boolean isFull(String user) {
        return sessions.entrySet().stream()
                        .filter(session -> session.getKey().user().equals(user))
                        .mapToInt(session -> session.getValue().size())
                        .sum()
                >= MAX_WAITING_PER_USER;
    }

    private synchronized Cursor answeredThrough() {
        return sessions.values().stream()
                .map(queue -> queue.getFirst().after())
                .min(Comparator.naturalOrder())
                .orElse(taken);
    }
}
