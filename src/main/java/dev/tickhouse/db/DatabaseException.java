package dev.tickhouse.db;

import com.clickhouse.client.api.ServerException;
import dev.tickhouse.support.Text;
import org.jspecify.annotations.Nullable;

/** The database is unreachable, or refused a statement. A write that ends this way may or may not have been stored. */
public final class DatabaseException extends RuntimeException {
    private static final int READONLY = 164;
    private static final int QUOTA_EXCEEDED = 201;
    private static final int TOO_MANY_SIMULTANEOUS_QUERIES = 202;
    private static final int NOT_ENOUGH_SPACE = 243;
    private static final int SETTING_CONSTRAINT_VIOLATION = 452;

    private final boolean answered;
    private final int code;

    DatabaseException(Throwable cause) {
        this(cause, refusalIn(cause));
    }

    private DatabaseException(Throwable cause, @Nullable ServerException refusal) {
        super(refusal == null ? "the database cannot be reached" : tidy(Text.describe(refusal)), cause);
        this.answered = refusal != null;
        this.code = refusal == null ? 0 : refusal.getCode();
    }

    private DatabaseException(String message, int code) {
        super(message);
        this.answered = true;
        this.code = code;
    }

    /** It names ClickHouse's code, so that a full disk reads the same whoever noticed it. */
    static DatabaseException notEnoughSpace(String cause) {
        return new DatabaseException(cause + " (NOT_ENOUGH_SPACE)", NOT_ENOUGH_SPACE);
    }

    /** Whether the database itself refused, as opposed to not answering. */
    public boolean answered() {
        return answered;
    }

    /** Whether the statement itself was at fault, and not a quota or the server's load. */
    public boolean blamesStatement() {
        return answered && code != QUOTA_EXCEEDED && !tooManyQueries();
    }

    /** Such a statement has not begun, so it can be sent again. */
    boolean tooManyQueries() {
        return code == TOO_MANY_SIMULTANEOUS_QUERIES;
    }

    /** Such a statement has not begun either. */
    public boolean settingRefused() {
        return code == SETTING_CONSTRAINT_VIOLATION || code == READONLY;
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
