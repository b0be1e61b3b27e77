package dev.tickhouse.condition;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tickhouse.condition.Expression.BooleanLiteral;
import dev.tickhouse.condition.Expression.FieldPath;
import dev.tickhouse.condition.Expression.NumberLiteral;
import dev.tickhouse.condition.Expression.Operation;
import dev.tickhouse.condition.Expression.TextLiteral;
import dev.tickhouse.support.Secrets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Checks the types of a parsed condition, and writes it as SQL that no row can make fail. A field takes the type of
 * what it is compared with. Constants go into the arrays {@code numbers} and {@code texts}, so that conditions which
 * differ only in them give the same SQL. An instance writes one condition.
 */
final class ConditionWriter {
    static final String FUNCTIONS =
            "lower, upper, trim, length, abs, round, floor, ceil, startsWith, endsWith, contains,"
                    + " position, has, empty, notEmpty, isNull, isNotNull, ifNull, toFloat64 and toString";

    private static final Pattern NUMBER_CAST = Pattern.compile("to(float|u?int)(32|64)(ornull)?");
    private static final Pattern PLAIN_LIKE = Pattern.compile("(%?)([^%_\\\\]+)(%?)");
    private static final Map<String, String> TEXT_FUNCTIONS =
            Map.of("lower", "lowerUTF8", "upper", "upperUTF8", "trim", "trimBoth", "tostring", "toString");

    private enum ValueType {
        NUMBER("a number"),
        TEXT("a text"),
        BOOLEAN("true or false"),
        /** Whatever the row holds. */
        FIELD("a field");

        private final String words;

        ValueType(String words) {
            this.words = words;
        }
    }

    private final List<Double> numbers = new ArrayList<>();
    private final List<String> texts = new ArrayList<>();
    private final Map<String, String> reads = new TreeMap<>();
    private final Set<List<String>> fields = new HashSet<>();

    static RowCondition write(Expression condition) {
        ConditionWriter writer = new ConditionWriter();
        String sql = writer.as(ValueType.BOOLEAN, condition);
        return new RowCondition(sql, writer.reads, writer.numbers, writer.texts);
    }

    static boolean knows(String function) {
        return NUMBER_CAST.matcher(function).matches()
                || function.equals("coalesce")
                || List.of(FUNCTIONS.toLowerCase(Locale.ROOT).split(", | and ", -1))
                        .contains(function);
    }

    /** A user's text as SQL. Unless it is a plain word it goes in hexadecimal, where no character means anything. */
    static String literal(String text) {
        return text.matches("\\w*")
                ? "'" + text + "'"
                : "unhex('" + HexFormat.of().formatHex(text.getBytes(UTF_8)) + "')";
    }

    private static ValueType typeOf(Expression value) {
        return switch (value) {
            case FieldPath _ -> ValueType.FIELD;
            case NumberLiteral _ -> ValueType.NUMBER;
            case TextLiteral _ -> ValueType.TEXT;
            case BooleanLiteral _ -> ValueType.BOOLEAN;
            case Operation call ->
                switch (call.name()) {
                    case "+", "-", "*", "/", "%", "length", "abs", "round", "floor", "ceil", "position" ->
                        ValueType.NUMBER;
                    case "ifnull", "coalesce" -> typeOf(call.operands().getLast());
                    case String name when TEXT_FUNCTIONS.containsKey(name) -> ValueType.TEXT;
                    default -> NUMBER_CAST.matcher(call.name()).matches() ? ValueType.NUMBER : ValueType.BOOLEAN;
                };
        };
    }

    private String as(ValueType wanted, Expression value) {
        ValueType type = typeOf(value);
        if (type != wanted && type != ValueType.FIELD) {
            throw ConditionTokens.refuse(
                    value.at(), "this is %s, where %s is needed".formatted(type.words, wanted.words));
        }
        return switch (value) {
            case FieldPath field ->
                read(
                        wanted == ValueType.NUMBER
                                ? FieldRead.NUMBER
                                : wanted == ValueType.TEXT ? FieldRead.TEXT : FieldRead.BOOLEAN,
                        field);
            case NumberLiteral number -> number(number);
            case TextLiteral text -> text(text.text());
            case BooleanLiteral bool -> bool.value() ? "1" : "0";
            case Operation call -> operation(call, wanted);
        };
    }

    private String operation(Operation call, ValueType wanted) {
        String name = call.name();
        return switch (name) {
            case "and", "or" -> binary("(%s " + name + " %s)", ValueType.BOOLEAN, call);
            case "not" -> "not(" + as(ValueType.BOOLEAN, only(call)) + ")";
            case "=", "!=", "<", "<=", ">", ">=" -> comparison(call);
            case "+", "-", "*" -> binary("(%s " + name + " %s)", ValueType.NUMBER, call);
            case "/" -> binary("divide(%s, nullIf(%s, 0))", ValueType.NUMBER, call);
            case "%" -> binary("modulo(toFloat64(%s), nullIf(%s, 0))", ValueType.NUMBER, call);
            case "abs", "round", "floor", "ceil" -> name + "(" + as(ValueType.NUMBER, only(call)) + ")";
            case "lower", "upper", "trim", "tostring" ->
                TEXT_FUNCTIONS.get(name) + "(" + as(ValueType.TEXT, only(call)) + ")";
            case "startswith" -> binary("startsWith(%s, %s)", ValueType.TEXT, call);
            case "endswith" -> binary("endsWith(%s, %s)", ValueType.TEXT, call);
            case "contains" -> contains(call);
            case "position" -> binary("toFloat64(positionUTF8(%s, %s))", ValueType.TEXT, call);
            case "ifnull", "coalesce" -> binary("ifNull(%s, %s)", wanted, call);
            case "length" -> length(only(call));
            case "empty" -> "(" + length(only(call)) + " = 0)";
            case "notempty" -> "(" + length(only(call)) + " > 0)";
            case "isnull" -> isNull(only(call));
            case "isnotnull" -> "not(" + isNull(only(call)) + ")";
            case "like", "ilike" -> like(call);
            case "in" -> in(call);
            case "has" -> has(call);
            default -> (name.contains("int") ? "trunc(" : "(") + as(ValueType.NUMBER, only(call)) + ")";
        };
    }

    private String comparison(Operation call) {
        Expression left = call.operands().getFirst();
        Expression right = call.operands().getLast();
        String template = "(%s " + call.name() + " %s)";
        boolean equality = call.name().matches("!?=");
        if (typeOf(left) == ValueType.FIELD && typeOf(right) == ValueType.FIELD) {
            Function<FieldRead, String> compared = how -> template.formatted(field(how, left), field(how, right));
            // Equal ids must be told apart beyond what a Float64 holds, so equality goes by the text.
            return equality
                    ? compared.apply(FieldRead.TEXT)
                    : "coalesce(%s, %s)".formatted(compared.apply(FieldRead.NUMBER), compared.apply(FieldRead.STRING));
        }
        if (equality && byDigits(call.operands())) {
            return template.formatted(digits(left), digits(right));
        }
        ValueType type = typeOf(left) == ValueType.FIELD ? typeOf(right) : typeOf(left);
        // As texts, the number 99 would come after '100'.
        Function<Expression, String> side =
                value -> !equality && type == ValueType.TEXT && typeOf(value) == ValueType.FIELD
                        ? field(FieldRead.STRING, value)
                        : as(type, value);
        return template.formatted(side.apply(left), side.apply(right));
    }

    private String in(Operation call) {
        Expression left = call.operands().getFirst();
        List<Expression> items = call.operands().subList(1, call.operands().size());
        boolean byDigits = byDigits(call.operands());
        boolean asText = byDigits || items.getFirst() instanceof TextLiteral;
        int first = (asText ? texts : numbers).size() + 1;
        for (Expression item : items) {
            if (!(item instanceof TextLiteral || item instanceof NumberLiteral)) {
                throw ConditionTokens.refuse(item.at(), "a list takes only numbers, or only 'texts'");
            }
            var _ = byDigits ? digits(item) : as(typeOf(items.getFirst()), item);
        }
        String value = as(asText ? ValueType.TEXT : ValueType.NUMBER, left);
        return "if(isNull(%1$s), NULL, has(arraySlice(%2$s, %3$d, %4$d), assumeNotNull(%1$s)))"
                .formatted(value, asText ? "texts" : "numbers", first, items.size());
    }

    private String has(Operation call) {
        if (!(pair(call).getFirst() instanceof FieldPath list)) {
            throw ConditionTokens.refuse(call.at(), "has takes a list and a value, as in has(data.tags, 'vip')");
        }
        Expression item = pair(call).getLast();
        boolean number = typeOf(item) == ValueType.NUMBER && !byDigits(call.operands());
        String value = number ? as(ValueType.NUMBER, item) : digits(item);
        return "if(%1$s AND isNotNull(%3$s), has(%2$s, assumeNotNull(%3$s)), NULL)"
                .formatted(
                        read(FieldRead.IS_LIST, list), read(number ? FieldRead.NUMBERS : FieldRead.TEXTS, list), value);
    }

    /** Of a list it asks for an item, and of a text for a part. */
    private String contains(Operation call) {
        String inText = binary("(position(%s, %s) > 0)", ValueType.TEXT, call);
        return pair(call).getFirst() instanceof FieldPath ? "coalesce(" + inText + ", " + has(call) + ")" : inText;
    }

    /** Most patterns need no regular expression, and so can be a constant like any other. */
    private String like(Operation call) {
        if (!(pair(call).getLast() instanceof TextLiteral pattern)) {
            throw ConditionTokens.refuse(pair(call).getLast().at(), "LIKE takes a quoted pattern, such as '%refund%'");
        }
        String value = as(ValueType.TEXT, pair(call).getFirst());
        Matcher plain = PLAIN_LIKE.matcher(pattern.text());
        if (!plain.matches()) {
            if (pattern.text().replace("\\\\", "").endsWith("\\")
                    || pattern.text().length() > 200) {
                throw ConditionTokens.refuse(
                        pattern.at(), "a pattern has at most 200 characters, and cannot end in a lone backslash");
            }
            return "%s(%s, %s)".formatted(call.name(), value, literal(pattern.text()));
        }
        String template = switch (plain.group(1) + "x" + plain.group(3)) {
            case "%x%" -> "(position(%s, %s) > 0)";
            case "x%" -> "startsWith(%s, %s)";
            case "%x" -> "endsWith(%s, %s)";
            default -> "(%s = %s)";
        };
        return call.name().equals("like")
                ? template.formatted(value, text(plain.group(2)))
                : template.formatted(
                        "lowerUTF8(" + value + ")", text(plain.group(2).toLowerCase(Locale.ROOT)));
    }

    private String length(Expression value) {
        return "toFloat64("
                + (value instanceof FieldPath field
                        ? read(FieldRead.LENGTH, field)
                        : "lengthUTF8(" + as(ValueType.TEXT, value) + ")")
                + ")";
    }

    private String isNull(Expression value) {
        if (value instanceof Operation call && typeOf(call) == ValueType.FIELD) {
            return "(%s and %s)"
                    .formatted(isNull(pair(call).getFirst()), isNull(pair(call).getLast()));
        }
        return value instanceof FieldPath field
                ? read(FieldRead.IS_NULL, field)
                : "isNull(" + as(typeOf(value), value) + ")";
    }

    /** Whether a field is compared with whole numbers that only their digits tell apart. */
    private static boolean byDigits(List<Expression> operands) {
        return operands.stream().anyMatch(value -> value instanceof FieldPath)
                && operands.stream().anyMatch(value -> value instanceof NumberLiteral number && number.needsDigits());
    }

    private String digits(Expression value) {
        return value instanceof NumberLiteral number ? text(number.digits()) : as(ValueType.TEXT, value);
    }

    private String binary(String template, ValueType type, Operation call) {
        return template.formatted(
                as(type, pair(call).getFirst()), as(type, pair(call).getLast()));
    }

    private static Expression only(Operation call) {
        return operands(call, 1).getFirst();
    }

    private static List<Expression> pair(Operation call) {
        return operands(call, 2);
    }

    private static List<Expression> operands(Operation call, int count) {
        if (call.operands().size() != count) {
            throw ConditionTokens.refuse(
                    call.at(), call.name() + (count == 1 ? " takes one argument here" : " takes two arguments here"));
        }
        return call.operands();
    }

    /** A field, or the first of several that is not null. */
    private String field(FieldRead how, Expression value) {
        return switch (value) {
            case FieldPath path -> read(how, path);
            case Operation call
            when typeOf(call) == ValueType.FIELD ->
                "ifNull(%s, %s)"
                        .formatted(
                                field(how, pair(call).getFirst()),
                                field(how, pair(call).getLast()));
            default ->
                throw ConditionTokens.refuse(value.at(), "ifNull takes a field here, as its last argument is one");
        };
    }

    private String read(FieldRead how, FieldPath field) {
        fields.add(field.steps());
        if (fields.size() > RowCondition.MAX_FIELDS) {
            throw ConditionTokens.refuse(field.at(), "reads more than " + RowCondition.MAX_FIELDS + " fields");
        }
        String sql = how.of(field);
        String alias = "f" + HexFormat.of().formatHex(Secrets.sha256(sql), 0, 8);
        reads.put(alias, sql);
        return alias;
    }

    private String number(NumberLiteral literal) {
        double value = Double.parseDouble(literal.digits());
        if (Double.isInfinite(value)) {
            throw ConditionTokens.refuse(literal.at(), "this number is too large");
        }
        numbers.add(value);
        return "numbers[" + numbers.size() + "]";
    }

    private String text(String value) {
        texts.add(value);
        return "texts[" + texts.size() + "]";
    }
}
