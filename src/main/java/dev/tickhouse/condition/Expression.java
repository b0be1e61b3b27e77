package dev.tickhouse.condition;

import java.util.List;

/** A node of a parsed condition. {@code at} is where it begins in the text. */
sealed interface Expression {
    int at();

    /** A field of the row. Each step is a key as a SQL literal, or an index. No steps mean the whole row. */
    record FieldPath(int at, List<String> steps) implements Expression {}

    record NumberLiteral(int at, String digits) implements Expression {
        /** Whether a Float64 would confuse it with its neighbours, as with many ids. */
        boolean needsDigits() {
            return digits.matches("-?\\d{16,}");
        }
    }

    record TextLiteral(int at, String text) implements Expression {}

    record BooleanLiteral(int at, boolean value) implements Expression {}

    /** An operator or a function. {@code name} is in lower case. */
    record Operation(int at, String name, List<Expression> operands) implements Expression {
        Operation(int at, String name, Expression... operands) {
            this(at, name, List.of(operands));
        }
    }
}
