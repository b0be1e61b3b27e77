package dev.tickhouse.condition;

import dev.tickhouse.condition.ConditionTokens.ConditionToken;
import dev.tickhouse.condition.ConditionTokens.TokenKind;
import dev.tickhouse.condition.Expression.BooleanLiteral;
import dev.tickhouse.condition.Expression.FieldPath;
import dev.tickhouse.condition.Expression.NumberLiteral;
import dev.tickhouse.condition.Expression.Operation;
import dev.tickhouse.condition.Expression.TextLiteral;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Parses a condition by recursive descent, with SQL's precedence. The grammar has no tables and no subqueries. */
final class ConditionParser {
    static final int MAX_OPERATIONS = 64;
    private static final Map<String, String> SYNONYMS = Map.of("==", "=", "<>", "!=");

    private final ConditionTokens tokens;
    private int operations;

    private ConditionParser(String text) {
        this.tokens = new ConditionTokens(text);
    }

    static Expression parse(String text) {
        ConditionParser parser = new ConditionParser(text);
        Expression whole = parser.or();
        if (parser.tokens.peek().kind() != TokenKind.END) {
            throw parser.tokens.unexpected("an operator or the end");
        }
        return whole;
    }

    private Expression or() {
        Expression left = and();
        while (tokens.accept("or", "||")) {
            left = operation("or", left, and());
        }
        return left;
    }

    private Expression and() {
        Expression left = not();
        while (tokens.accept("and", "&&")) {
            left = operation("and", left, not());
        }
        return left;
    }

    private Expression not() {
        int at = tokens.peek().at();
        if (tokens.accept("not", "!")) {
            count(at);
            return new Operation(at, "not", not());
        }
        return comparison();
    }

    private Expression comparison() {
        Expression left = sum();
        if (tokens.sees("=", "==", "!=", "<>", "<", "<=", ">", ">=")) {
            String sign = tokens.take().text();
            return operation(SYNONYMS.getOrDefault(sign, sign), left, sum());
        }
        boolean is = tokens.accept("is");
        boolean negated = tokens.accept("not");
        Expression test;
        if (is) {
            tokens.expect("NULL");
            test = operation("isnull", left);
        } else if (tokens.accept("in")) {
            test = membership(left);
        } else if (tokens.accept("between")) {
            Expression low = operation(">=", left, sum());
            tokens.expect("AND");
            test = operation("and", low, operation("<=", left, sum()));
        } else if (tokens.sees("like", "ilike", "contains")) {
            test = operation(tokens.take().text().toLowerCase(Locale.ROOT), left, sum());
        } else if (negated) {
            throw tokens.unexpected("IN, BETWEEN or LIKE");
        } else {
            return left;
        }
        return negated ? operation("not", test) : test;
    }

    private Expression membership(Expression left) {
        if (tokens.sees("data")) {
            return operation("has", primary(), left);
        }
        if (!tokens.sees("(", "[")) {
            throw ConditionTokens.refuse(
                    tokens.peek().at(), "IN takes a list such as ('a', 'b'); a table is not allowed");
        }
        List<Expression> operands = new ArrayList<>(List.of(left));
        operands.addAll(list(tokens.take().text().equals("(") ? ")" : "]", this::signed));
        count(left.at());
        return new Operation(left.at(), "in", operands);
    }

    private Expression sum() {
        Expression left = product();
        while (tokens.sees("+", "-")) {
            left = operation(tokens.take().text(), left, product());
        }
        return left;
    }

    private Expression product() {
        Expression left = signed();
        while (tokens.sees("*", "/", "%")) {
            left = operation(tokens.take().text(), left, signed());
        }
        return left;
    }

    private Expression signed() {
        int at = tokens.peek().at();
        if (!tokens.accept("-")) {
            return primary();
        }
        return tokens.peek().kind() == TokenKind.NUMBER
                ? new NumberLiteral(at, "-" + tokens.take().text())
                : operation("-", new NumberLiteral(at, "0"), primary());
    }

    private Expression primary() {
        ConditionToken token = tokens.peek();
        int at = token.at();
        if (tokens.accept("(")) {
            count(at);
            Expression inner = or();
            tokens.expect(")");
            return inner;
        }
        if (tokens.accept("true", "false")) {
            return new BooleanLiteral(at, token.text().equalsIgnoreCase("true"));
        }
        if (tokens.accept("data")) {
            return path(at);
        }
        if (tokens.sees("null")) {
            throw ConditionTokens.refuse(at, "nothing equals NULL; write IS NULL or IS NOT NULL");
        }
        if (token.kind() == TokenKind.NUMBER) {
            return new NumberLiteral(at, tokens.take().text());
        }
        if (token.kind() == TokenKind.QUOTED) {
            return new TextLiteral(at, tokens.take().text());
        }
        if (token.kind() != TokenKind.WORD || tokens.sees("select", "with", "exists", "and", "or")) {
            throw tokens.unexpected("a field such as data.total, a number or a 'text'");
        }
        String word = Text.abbreviate(tokens.take().text(), 60);
        if (!tokens.accept("(")) {
            throw ConditionTokens.refuse(
                    at, "%1$s is not known; write a field as data.%1$s, and a text as '%1$s'".formatted(word));
        }
        return call(at, word);
    }

    private Expression call(int at, String function) {
        String name = function.toLowerCase(Locale.ROOT);
        boolean extracts = name.matches("jsonextract(string|float|int|uint|bool)|jsonhas");
        if (!extracts && !ConditionWriter.knows(name)) {
            throw ConditionTokens.refuse(
                    at,
                    "the function %s is not allowed here; there are %s".formatted(function, ConditionWriter.FUNCTIONS));
        }
        count(at);
        List<Expression> arguments = list(")", this::or);
        if (!extracts) {
            return new Operation(at, name, arguments);
        }
        if (!(arguments.getFirst() instanceof FieldPath start)) {
            throw ConditionTokens.refuse(at, function + " takes data, and then the names of fields");
        }
        FieldPath field = new FieldPath(
                at,
                Stream.concat(start.steps().stream(), arguments.stream().skip(1).map(ConditionParser::step))
                        .toList());
        return name.equals("jsonhas") ? new Operation(at, "isnotnull", field) : field;
    }

    private Expression path(int at) {
        List<String> steps = new ArrayList<>();
        while (tokens.sees(".", "[")) {
            if (tokens.accept("[")) {
                steps.add(step(signed()));
                tokens.expect("]");
                continue;
            }
            tokens.take();
            if (!EnumSet.of(TokenKind.WORD, TokenKind.QUOTED, TokenKind.BACKQUOTED)
                    .contains(tokens.peek().kind())) {
                throw tokens.unexpected("the name of a field, as in data.total, data.items[1] or data['unit price']");
            }
            steps.add(ConditionWriter.literal(tokens.take().text()));
        }
        if (steps.size() > Json.MAX_DEPTH) {
            throw ConditionTokens.refuse(at, "no row nests deeper than " + Json.MAX_DEPTH + " levels");
        }
        return new FieldPath(at, steps);
    }

    private static String step(Expression step) {
        if (step instanceof TextLiteral key) {
            return ConditionWriter.literal(key.text());
        }
        if (step instanceof NumberLiteral index && index.digits().matches("-?[1-9]\\d{0,5}")) {
            return index.digits();
        }
        throw ConditionTokens.refuse(
                step.at(), "write a 'name', or an index: 1 for the first item, or -1 for the last");
    }

    private List<Expression> list(String closer, Supplier<Expression> item) {
        List<Expression> items = new ArrayList<>();
        do {
            items.add(item.get());
        } while (tokens.accept(","));
        tokens.expect(closer);
        return items;
    }

    private Operation operation(String name, Expression... operands) {
        count(operands[0].at());
        return new Operation(operands[0].at(), name, operands);
    }

    /** Also bounds the depth of the recursion. */
    private void count(int at) {
        if (++operations > MAX_OPERATIONS) {
            throw ConditionTokens.refuse(
                    at,
                    "has more than " + MAX_OPERATIONS
                            + " operators, functions and brackets; a list with IN counts once");
        }
    }
}
