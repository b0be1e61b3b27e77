package dev.tickhouse.condition;

/**
 * The ways to read a field as one type. Each gives NULL for a field that is missing or holds something else, and none
 * can fail. They work on the field's JSON text, so a row is parsed once for each field.
 */
enum FieldRead {
    /** Many services send amounts as text, so "150" counts. */
    NUMBER(
            "if($ IN ('true', 'false') OR NOT isFinite(JSONExtract($, 'Nullable(Float64)')), NULL, JSONExtract($, 'Nullable(Float64)'))"),
    STRING("if(startsWith($, '\"'), JSONExtractString($), NULL)"),
    /** A string, or a number or a boolean as it is written. */
    TEXT("multiIf(startsWith($, '\"'), JSONExtractString($), left($, 1) IN ('', 'n', '[', '{'), NULL, $)"),
    BOOLEAN("multiIf($ = 'true', 1, $ = 'false', 0, NULL)"),
    LENGTH(
            "multiIf(startsWith($, '\"'), lengthUTF8(JSONExtractString($)), left($, 1) IN ('[', '{'), JSONLength($), NULL)"),
    IS_NULL("$ IN ('', 'null')"),
    IS_LIST("startsWith($, '[')"),
    TEXTS("JSONExtract($, 'Array(String)')"),
    NUMBERS("JSONExtract($, 'Array(Nullable(Float64))')");

    private final String template;

    FieldRead(String template) {
        this.template = template;
    }

    String of(Expression.FieldPath field) {
        if (field.steps().isEmpty()) {
            return this == TEXT ? "toNullable(data)" : template.replace("$", "data");
        }
        return template.replace("$", "JSONExtractRaw(data, " + String.join(", ", field.steps()) + ")");
    }
}
