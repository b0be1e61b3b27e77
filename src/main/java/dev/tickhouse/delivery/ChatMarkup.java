package dev.tickhouse.delivery;

import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import org.commonmark.ext.gfm.strikethrough.Strikethrough;
import org.commonmark.ext.gfm.strikethrough.StrikethroughExtension;
import org.commonmark.node.BlockQuote;
import org.commonmark.node.Code;
import org.commonmark.node.Emphasis;
import org.commonmark.node.FencedCodeBlock;
import org.commonmark.node.HardLineBreak;
import org.commonmark.node.Heading;
import org.commonmark.node.HtmlBlock;
import org.commonmark.node.HtmlInline;
import org.commonmark.node.Image;
import org.commonmark.node.IndentedCodeBlock;
import org.commonmark.node.Link;
import org.commonmark.node.ListBlock;
import org.commonmark.node.Node;
import org.commonmark.node.OrderedList;
import org.commonmark.node.Paragraph;
import org.commonmark.node.SoftLineBreak;
import org.commonmark.node.StrongEmphasis;
import org.commonmark.node.Text;
import org.commonmark.node.ThematicBreak;
import org.commonmark.parser.Parser;

/** Markdown in a chat service's own markup, which has a few styles and nothing for paragraphs, headings or lists. */
public abstract class ChatMarkup {
    private static final Parser PARSER = Parser.builder()
            .extensions(List.of(StrikethroughExtension.create()))
            .build();

    protected enum TextStyle {
        BOLD,
        ITALIC,
        STRUCK,
        CODE,
        CODE_BLOCK,
        QUOTE
    }

    /** Plain text, such that the service reads no markup of its own in it. */
    protected abstract String escape(String text);

    /** {@code content} is markup already. */
    protected abstract String styled(TextStyle style, String content);

    /** {@code url} is a web or mail address, and {@code label} is markup already. */
    protected abstract String linked(String url, String label);

    public final String convert(String markdown) {
        try {
            return joined(PARSER.parse(markdown), "\n\n");
        } catch (StackOverflowError nestedWithoutEnd) {
            return escape(markdown);
        }
    }

    private String render(Node node) {
        return switch (node) {
            case Text text -> escape(text.getLiteral());
            case HtmlInline html -> escape(html.getLiteral());
            case HtmlBlock html -> escape(html.getLiteral());
            case Code code -> styled(TextStyle.CODE, escape(code.getLiteral()));
            case FencedCodeBlock code ->
                styled(TextStyle.CODE_BLOCK, escape(code.getLiteral().stripTrailing()));
            case IndentedCodeBlock code ->
                styled(TextStyle.CODE_BLOCK, escape(code.getLiteral().stripTrailing()));
            case Heading _, StrongEmphasis _ -> styled(TextStyle.BOLD, joined(node, ""));
            case Emphasis _ -> styled(TextStyle.ITALIC, joined(node, ""));
            case Strikethrough _ -> styled(TextStyle.STRUCK, joined(node, ""));
            case BlockQuote _ -> styled(TextStyle.QUOTE, joined(node, "\n"));
            case Link link -> link(link.getDestination(), joined(node, ""));
            case Image image -> link(image.getDestination(), joined(node, ""));
            case SoftLineBreak _, HardLineBreak _ -> "\n";
            case ThematicBreak _ -> "———";
            case ListBlock list -> list(list);
            case Paragraph _ -> joined(node, "");
            default -> joined(node, "\n");
        };
    }

    private String list(ListBlock list) {
        StringJoiner lines = new StringJoiner("\n");
        int number =
                list instanceof OrderedList ordered ? Objects.requireNonNullElse(ordered.getMarkerStartNumber(), 1) : 0;
        for (Node item = list.getFirstChild(); item != null; item = item.getNext(), number++) {
            lines.add((list instanceof OrderedList ? number + ". " : "• ")
                    + render(item).replace("\n", "\n  "));
        }
        return lines.toString();
    }

    private String link(String url, String label) {
        String shown = label.isEmpty() ? escape(url) : label;
        return url.matches("(?i)(https?://|mailto:).+") ? linked(url, shown) : shown;
    }

    private String joined(Node parent, String separator) {
        StringJoiner text = new StringJoiner(separator);
        for (Node child = parent.getFirstChild(); child != null; child = child.getNext()) {
            text.add(render(child));
        }
        return text.toString();
    }
}
