package dev.tickhouse.server;

import dev.tickhouse.chat.Assistant;
import dev.tickhouse.chat.ChatConsumer;
import dev.tickhouse.notify.Channels;
import dev.tickhouse.tool.Tools;

/**
 * The Telegram poller, the channels and the chat consumer. Of several servers exactly one may hold this open. It takes
 * its whole state from the database, and the HTTP handlers reach it only through tables.
 */
final class Messaging implements AutoCloseable {
    private final ChatConsumer chat;
    private final Channels channels;

    Messaging(Channels.Parts parts, Tools tools, String localUrl) {
        // First, so that its cursor is there before the poller stores a message.
        chat = new ChatConsumer(
                parts.chat(), new Assistant(parts.agent(), tools, parts.book().users()), parts.checkpoints());
        try {
            channels = new Channels(parts, localUrl);
        } catch (RuntimeException e) {
            chat.close();
            throw e;
        }
    }

    @Override
    public void close() {
        channels.close();
        chat.close();
    }
}
