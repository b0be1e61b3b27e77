package dev.tickhouse.statement;

/** A piece of a statement, from offset {@code start} up to {@code end}. {@code text} is without quotes and escapes. */
record StatementToken(Form form, String text, int start, int end) {
    enum Form {
        /** Letters, digits and underscores, so a number or a duration too. */
        WORD,
        STRING,
        QUOTED_NAME,
        SIGN,
        END
    }

    /** Whether it is this keyword, in any letter case, or this sign. */
    boolean is(String expected) {
        return (form == Form.WORD || form == Form.SIGN) && text.equalsIgnoreCase(expected);
    }

    boolean startsWithDigit() {
        return form == Form.WORD && Character.isDigit(text.charAt(0));
    }
}
