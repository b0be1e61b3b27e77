package dev.tickhouse.delivery.telegram;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.delivery.AddressBook;
import dev.tickhouse.delivery.Channel;
import dev.tickhouse.delivery.ChannelHttp;
import dev.tickhouse.delivery.Delivery;
import dev.tickhouse.delivery.DeliveryText;
import dev.tickhouse.delivery.Markdown;
import dev.tickhouse.delivery.SendFailure;
import dev.tickhouse.delivery.TelegramAddress;
import dev.tickhouse.delivery.TextParts;
import dev.tickhouse.support.Json;
import java.util.List;
import java.util.regex.Pattern;

/** Sends a delivery as one message or several in order. A retry goes on with the part that failed. */
public final class TelegramChannel implements Channel {
    private static final int MAX_MESSAGE = 4_096;

    /** Leaves room for tags. */
    private static final int PART = 3_800;

    private static final Pattern FENCE = Pattern.compile("(?m)^ {0,3}```");
    private static final Pattern BAD_MARKUP = Pattern.compile("(?i)entit|too long|empty");

    private final TelegramApi api;
    private final TelegramChats chats;
    private final TelegramPacer pacer = new TelegramPacer();

    public TelegramChannel(TelegramApi api, TelegramChats chats) {
        this.api = api;
        this.chats = chats;
    }

    @Override
    public int maxAddresses() {
        return 256;
    }

    @Override
    public void send(Delivery delivery, SendProgress progress) throws SendFailure {
        TelegramAddress to = TelegramAddress.parse(delivery.target().address());
        if (!chats.mayWrite(delivery.owner(), to)) {
            throw SendFailure.permanent(AddressBook.notTheirChat(to.toString()));
        }
        DeliveryText content = DeliveryText.of(delivery);
        String head = DeliveryText.lines(content.title(), content.details());
        String htmlHead = DeliveryText.lines(
                content.title().isEmpty() ? "" : "<b>" + Markdown.escape(content.title()) + "</b>",
                Markdown.escape(content.details()));
        List<String> parts = TextParts.split(content.body(), PART - head.length());
        boolean inCode = false;
        for (int i = 0; i < parts.size(); i++) {
            String part = parts.get(i);
            String plain = i == 0 ? under(head, part) : part;
            if (i >= delivery.state().partsSent() && !plain.isBlank()) {
                String html = TelegramHtml.of(inCode ? "```\n" + part : part);
                sendPart(to, i == 0 ? under(htmlHead, html) : html, plain);
                if (i + 1 < parts.size()) {
                    progress.partsSent(i + 1);
                }
            }
            inCode ^= FENCE.matcher(part).results().count() % 2 == 1;
        }
    }

    private void sendPart(TelegramAddress to, String html, String plain) throws SendFailure {
        boolean marked = html.length() <= MAX_MESSAGE && !html.isBlank();
        TelegramApi.TelegramResponse answer = post(to, marked ? html : plain, marked);
        if (marked
                && answer.status() == 400
                && BAD_MARKUP.matcher(answer.description()).find()) {
            answer = post(to, plain, false);
        }
        if (!answer.ok()) {
            throw answer.failure().ofServiceIf(ChannelHttp.failsEveryAddress(answer.status()));
        }
    }

    private TelegramApi.TelegramResponse post(TelegramAddress to, String text, boolean html) throws SendFailure {
        String chat = to.chat();
        ObjectNode message = Json.object()
                .put("chat_id", Long.parseLong(chats.current(chat)))
                .put("text", text);
        if (!to.topic().isEmpty()) {
            message.put("message_thread_id", Long.parseLong(to.topic()));
        }
        // For a preview Telegram would fetch any address that a model was talked into writing.
        message.putObject("link_preview_options").put("is_disabled", true);
        if (html) {
            message.put("parse_mode", "HTML");
        }
        TelegramPacer.PacedRequest request = () -> api.call("sendMessage", message, ChannelHttp.TIMEOUT);
        TelegramApi.TelegramResponse answer = pacer.send(chat, request);
        JsonNode moved = answer.body().at("/parameters/migrate_to_chat_id");
        if (!moved.isIntegralNumber()) {
            return answer;
        }
        chats.moved(chat, moved.asText());
        message.put("chat_id", moved.asLong());
        return pacer.send(chat, request);
    }

    private static String under(String head, String text) {
        return head.isEmpty() || text.isEmpty() ? head + text : head + "\n\n" + text;
    }
}
