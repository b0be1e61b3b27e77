package dev.tickhouse.db;

import com.clickhouse.client.api.ServerException;
import dev.tickhouse.support.Text;
import org.jspecify.annotations.Nullable;

/** The database is away, or refused a statement. A write that ends this way may or may not have been stored. */
public final class DatabaseException extends RuntimeException {
    private final boolean answered;

    DatabaseException(Throwable cause) {
        this(cause, refusalIn(cause));
    }

    private DatabaseException(Throwable cause, @Nullable ServerException refusal) {
        super(refusal == null ? "the database cannot be reached" : tidy(Text.describe(refusal)), cause);
        this.answered = refusal != null;
    }

    /** Whether the database itself refused, as opposed to not answering. */
    public boolean answered() {
        return answered;
    }

    /** A ClickHouse error without its stack trace, version and query id. */
    public static String tidy(String message) {
        String text = message.replaceAll("(?s),? Stack trace \\(when copying.*|\\(queryId=.*|\\(version \\d.*", "");
        return Text.abbreviate(
                text.replace("DB::Exception: ", "").replaceAll("\\s+", " ").strip(), 1000);
    }

    private static @Nullable ServerException refusalIn(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof ServerException refusal) {
                return refusal;
            }
        }
        return null;
    }
}
