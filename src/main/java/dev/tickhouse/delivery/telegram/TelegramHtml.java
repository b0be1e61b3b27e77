package dev.tickhouse.delivery.telegram;

import dev.tickhouse.delivery.ChatMarkup;
import dev.tickhouse.delivery.Markdown;

/** Markdown in the few tags that Telegram knows. */
final class TelegramHtml extends ChatMarkup {
    private TelegramHtml() {}

    static String of(String markdown) {
        return new TelegramHtml().convert(markdown);
    }

    @Override
    protected String escape(String text) {
        return Markdown.escape(text);
    }

    @Override
    protected String styled(TextStyle style, String content) {
        String tag = switch (style) {
            case BOLD -> "b";
            case ITALIC -> "i";
            case STRUCK -> "s";
            case CODE -> "code";
            case CODE_BLOCK -> "pre";
            case QUOTE -> "blockquote";
        };
        return "<" + tag + ">" + content + "</" + tag + ">";
    }

    @Override
    protected String linked(String url, String label) {
        return "<a href=\"" + escape(url) + "\">" + label + "</a>";
    }
}
