package dev.tickhouse.stream;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.tickhouse.support.Json;

/** Reads a stored row's JSON. */
public final class RowData {
    private static final ObjectReader EXACT = Json.MAPPER
            .reader()
            .with(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .without(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
            .without(StreamReadFeature.STRICT_DUPLICATE_DETECTION);

    private RowData() {}

    /** Amounts and ids keep their digits. A row that another program wrote may not be JSON, and is then a text. */
    public static JsonNode parse(String data) {
        try {
            return EXACT.readTree(data);
        } catch (JsonProcessingException | NumberFormatException notJson) {
            return TextNode.valueOf(data);
        }
    }
}
