package dev.tickhouse.task;

import dev.tickhouse.support.Refusal;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/** The forms of {@code reply_to}: {@link #SILENT}, a Telegram chat, a WebSocket session, or empty for all channels. */
public final class ReplyTo {
    public static final String SILENT = "silent";

    private static final String TELEGRAM = "telegram:";
    private static final Pattern SESSION = Pattern.compile("[^\\s/\\p{Cc}]{1,128}");

    /** Taken for sessions, these would send results where nobody listens. The list cannot grow: any other word may be a session already. */
    private static final Pattern RESERVED = Pattern.compile("(?i)silent|all|(telegram|email|sms|webhook)(:.*)?");

    private ReplyTo() {}

    public static String telegram(String chatId) {
        return TELEGRAM + chatId;
    }

    /** The chat id, followed by a colon and the topic if there is one. */
    public static Optional<String> telegramChat(String replyTo) {
        return replyTo.startsWith(TELEGRAM) ? Optional.of(replyTo.substring(TELEGRAM.length())) : Optional.empty();
    }

    public static boolean isSession(String text) {
        return SESSION.matcher(text).matches() && !RESERVED.matcher(text).matches();
    }

    static String read(String text) {
        String word = text.toLowerCase(Locale.ROOT);
        if (word.isEmpty() || word.equals("all")) {
            return "";
        }
        if (word.equals(SILENT)
                || telegramChat(word)
                        .filter(Target.ChannelType.TELEGRAM::isAddress)
                        .isPresent()) {
            return word;
        }
        if (!isSession(text)) {
            throw Refusal.invalid(
                    "reply_to",
                    "must be silent, all, a WebSocket session id, or a Telegram chat such as \"telegram:123456789\""
                            + " or telegram:CHAT:TOPIC; email, SMS and webhooks go in notification_targets");
        }
        return text;
    }
}
