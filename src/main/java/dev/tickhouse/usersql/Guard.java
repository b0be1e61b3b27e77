package dev.tickhouse.usersql;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.config.Config;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Allows one SELECT over the published tables, and nothing else. Thread-safe.
 *
 * <p>{@code readonly=1} is no sandbox in the embedded engine: it allows {@code file()}, {@code INTO OUTFILE} and the UDF.
 * So ClickHouse parses the statement and prints it back. That text's parse tree is checked against allow-lists of node
 * kinds, functions and tables, and the same text runs, with only {@link UtcColumns} and {@link WholePrompts} applied. Nothing is evaluated before it
 * has passed.
 */
public final class Guard {
    public static final int MAX_LENGTH = 64 * 1024;

    /** Absent on purpose: Set (SETTINGS), ColumnsApplyTransformer (its function is not printed) and STREAM. */
    private static final Set<String> KINDS = Set.of(
            "SelectWithUnionQuery",
            "SelectIntersectExceptQuery",
            "SelectQuery",
            "Subquery",
            "WithElement",
            "ExpressionList",
            "Function",
            "Identifier",
            "Literal",
            "Asterisk",
            "QualifiedAsterisk",
            "ColumnsRegexpMatcher",
            "ColumnsListMatcher",
            "ColumnsTransformerList",
            "ColumnsExceptTransformer",
            "ColumnsReplaceTransformer",
            "ColumnsReplaceTransformer::Replacement",
            "TablesInSelectQuery",
            "TablesInSelectQueryElement",
            "TableExpression",
            "TableIdentifier",
            "TableJoin",
            "ArrayJoin",
            "SampleRatio",
            "OrderByElement",
            "InterpolateElement",
            "WindowListElement",
            "WindowDefinition");

    private static final Set<String> SERVER_DATABASES = Set.of("system", "information_schema");
    private static final Pattern PLAIN_NAME = Pattern.compile("[\\p{L}\\p{N}_. ]+");
    private static final Pattern IN = Pattern.compile("(?i)(global)?(not)?(null)?in(IgnoreSet)?");

    /** A SELECT that may run, and the tables it reads. */
    public record Approved(String sql, Set<String> tables) {}

    private final Database database;
    private final Published published;
    private @Nullable Functions functions;

    public Guard(Database database, Config config) {
        this.database = database;
        this.published = new Published(config.get(SqlSettings.TABLES));
    }

    /** Any one statement, as ClickHouse prints it: on one line, without comments. */
    public String canonical(String sql) {
        if (sql.isBlank()) {
            throw Fields.missing("query", "SELECT count() FROM runs");
        }
        if (sql.getBytes(UTF_8).length > MAX_LENGTH) {
            throw new Refusal(
                    Refusal.Kind.TOO_LARGE, "query", "is longer than the limit of " + MAX_LENGTH / 1024 + " KiB");
        }
        return blamingTheQuery(() -> format(sql));
    }

    /** Checks {@code select} with the values of its {@code {name:Type}} parameters put in. */
    public Approved approve(String select, Map<String, ?> parameters) {
        try {
            // Whole in itself, and a subquery too: so one SELECT, with no INTO OUTFILE that the EXPLAIN would obey.
            format(select);
            format("SELECT * FROM (" + select + ")");
        } catch (DatabaseException e) {
            throw e.blamesStatement()
                    ? forbidden("only one SELECT is allowed, without INTO OUTFILE, FORMAT or SETTINGS")
                    : e;
        }
        if (SqlText.quotedNames(select).anyMatch(name -> name.contains("\\"))) {
            // Names are printed raw in the tree, where a line break could forge a node.
            throw Refusal.invalid("query", "a name may not hold a line break, a backslash or a backquote");
        }
        Ast tree = Ast.parse(
                blamingTheQuery(() -> database.queryAsWritten("EXPLAIN AST " + select, parameters, RowReader::string)));
        Map<String, Boolean> named = new TreeMap<>();
        tree.children().forEach(root -> check(root, tree, named));
        Set<String> tables = requirePublished(named);
        return new Approved(
                new WholePrompts(database).resolve(new UtcColumns(database).convert(select, tables), tables), tables);
    }

    Published published() {
        return published;
    }

    /** Runs a step, and turns a database error that the user's SQL caused into a refusal. */
    public static <T> T blamingTheQuery(Supplier<T> step) {
        try {
            return step.get();
        } catch (DatabaseException e) {
            String message = Text.describe(e).replaceFirst("(?s): In scope SELECT formatQuery.*", "");
            throw e.blamesStatement() ? new Refusal(Refusal.Kind.MALFORMED, "query", message) : e;
        }
    }

    /** Collects into {@code tables} each name that may be a table's, with whether it stands where only a table can. */
    private void check(Ast node, Ast parent, Map<String, Boolean> tables) {
        if (!KINDS.contains(node.kind())) {
            throw forbidden(
                    switch (node.kind()) {
                        case "Set" -> "SETTINGS is not allowed in this place; the limits are the operator's to set";
                        case "ColumnsApplyTransformer" -> "APPLY is not allowed; name the columns";
                        default -> Text.abbreviate(node.kind(), 60) + " is not allowed; only a plain SELECT is";
                    });
        }
        if (node.kind().equals("TableIdentifier")) {
            tables.put(node.name(), true);
        } else if (node.kind().equals("Function")) {
            checkCall(node, parent.kind().equals("TableExpression"), tables);
        }
        node.children().forEach(child -> check(child, node, tables));
    }

    private void checkCall(Ast call, boolean asTable, Map<String, Boolean> tables) {
        if (asTable ? !Functions.allowsAsTable(call.name()) : !functions().allows(call.name())) {
            throw forbidden("the function " + Refusal.quote(call.name())
                    + " is unknown, or not allowed: only those that compute are");
        }
        List<Ast> arguments = call.arguments();
        if (arguments.size() < 2) {
            return;
        }
        Ast first = arguments.getFirst();
        if (first.kind().equals("Identifier")
                && functions().mayApply(call.name())
                && functions().exists(first.name())
                && !functions().allows(first.name())) {
            throw forbidden(
                    "the function " + first.name() + " is not allowed; if you mean a column, put its table before it");
        }
        if (IN.matcher(call.name()).matches()) {
            // "x IN name" reads the table of that name, and "x IN name(...)" may call a table function.
            Ast set = arguments.get(1);
            if (set.kind().equals("Identifier")) {
                tables.putIfAbsent(set.name(), false);
            } else if (set.kind().equals("Function")
                    && functions().isAlsoTable(set.name())
                    && !Functions.allowsAsTable(set.name())) {
                throw forbidden("the table function " + set.name() + " is not allowed");
            }
        }
    }

    /** A name that is no table is one from a WITH, a column, or a mistake that the database will report. */
    private Set<String> requirePublished(Map<String, Boolean> named) {
        Set<String> read = new HashSet<>();
        named.forEach((name, onlyTable) -> {
            String table = name.contains(".") ? name : Database.NAME + "." + name;
            if (published.has(table)) {
                read.add(table);
            } else if (!PLAIN_NAME.matcher(table).matches() || mayBeTable(table, onlyTable)) {
                // An embedded engine can take a name that looks like a path or a URL for a file.
                throw published.refuse(table);
            }
        });
        return read;
    }

    /** A server lists only the databases that its user has a grant in, so the list alone clears no name. */
    private boolean mayBeTable(String table, boolean onlyTable) {
        String prefix = table.substring(0, table.indexOf('.'));
        if (prefix.equals(Database.NAME)) {
            return listed("system.tables WHERE database = currentDatabase() AND", table.substring(prefix.length() + 1));
        }
        return onlyTable
                || SERVER_DATABASES.contains(prefix.toLowerCase(Locale.ROOT))
                || listed("system.databases WHERE", prefix);
    }

    private boolean listed(String catalogue, String name) {
        return database.queryFirst(
                        "SELECT name FROM " + catalogue + " name = {name:String}",
                        Map.of("name", name),
                        RowReader::string)
                .isPresent();
    }

    @CanIgnoreReturnValue
    private String format(String sql) {
        return database.query("SELECT formatQuerySingleLine({sql:String})", Map.of("sql", sql), RowReader::string)
                .getFirst();
    }

    private synchronized Functions functions() {
        if (functions == null) {
            functions = new Functions(database);
        }
        return functions;
    }

    private static Refusal forbidden(String detail) {
        return new Refusal(Refusal.Kind.MALFORMED, "query", detail);
    }
}
