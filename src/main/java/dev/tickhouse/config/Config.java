package dev.tickhouse.config;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.TextFiles;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The settings in force: a flag beats the environment, which beats the file. All are checked when they are loaded. */
public final class Config {
    private final Map<String, Object> values = new HashMap<>();
    private final Map<String, String> environment;

    /** {@code flags} are keyed as settings are. */
    public Config(
            List<Setting<?>> known, Map<String, String> flags, Map<String, String> environment, @Nullable Path file) {
        this.environment = environment;
        Map<String, JsonNode> inFile = new HashMap<>();
        if (file != null) {
            List<String> keys = known.stream().map(Setting::key).toList();
            flatten(file, "", read(file), keys, inFile);
        }
        for (Setting<?> setting : known) {
            String flag = flags.get(setting.key());
            String variable = environment.getOrDefault(setting.variable(), "");
            JsonNode written = inFile.get(setting.key());
            if (flag != null) {
                put(setting, "--" + setting.key(), TextNode.valueOf(flag));
            } else if (!variable.isEmpty()) {
                put(setting, setting.variable(), TextNode.valueOf(variable));
            } else if (written != null && !written.isNull()) {
                put(setting, file + ": " + setting.key(), written);
            } else {
                values.put(setting.key(), setting.fallback());
            }
        }
    }

    @SuppressWarnings("unchecked") // Each value came from the setting it is stored under.
    public <T> T get(Setting<T> setting) {
        return (T) requireNonNull(values.get(setting.key()), () -> setting.key() + " is not a known setting");
    }

    /** The environment that the settings were read from. */
    public Map<String, String> environment() {
        return environment;
    }

    private void put(Setting<?> setting, String source, JsonNode value) {
        try {
            values.put(setting.key(), setting.parser().apply(value));
        } catch (IllegalArgumentException | Refusal e) {
            throw Refusal.invalid(source, Text.describe(e));
        }
    }

    private static JsonNode read(Path file) {
        try {
            return YAMLMapper.builder()
                    .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                    .build()
                    .readTree(TextFiles.read(file));
        } catch (JsonProcessingException e) {
            JsonLocation at = e.getLocation();
            // The indented lines quote the file, which may hold a secret.
            String cause = e.getOriginalMessage()
                    .lines()
                    .filter(line -> !line.isBlank() && !line.startsWith(" "))
                    .collect(Collectors.joining(": "));
            throw Refusal.invalid(
                    file + (at == null ? "" : ", line " + at.getLineNr()),
                    "not valid YAML: " + Text.abbreviate(cause, 300));
        }
    }

    private static void flatten(
            Path file, String prefix, JsonNode node, List<String> keys, Map<String, JsonNode> into) {
        if (!node.isObject() && !node.isMissingNode() && !node.isNull()) {
            throw Refusal.invalid(file.toString(), "expected lines of the form \"" + prefix + "name: value\"");
        }
        for (Map.Entry<String, JsonNode> field : node.properties()) {
            String key = prefix + field.getKey();
            if (keys.contains(key)) {
                into.put(key, field.getValue());
            } else if (keys.stream().anyMatch(known -> known.startsWith(key + "."))) {
                flatten(file, key + ".", field.getValue(), keys, into);
            } else {
                String siblings = keys.stream()
                        .filter(known -> known.startsWith(prefix))
                        .map(known -> known.substring(prefix.length()).replaceFirst("\\..*", ""))
                        .distinct()
                        .collect(Collectors.joining(", "));
                throw Refusal.invalid(file + ": " + key, "unknown setting; the choices here are " + siblings);
            }
        }
    }
}
