package example;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.route.Route;
import dev.tickhouse.route.RouteCall;
import dev.tickhouse.route.RouteResult;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Tells its owner when a disk of the server is nearly full. */
public final class DiskRoute implements Route {
    @Override
    public String id() {
        return "disk:usage";
    }

    @Override
    public List<String> aliases() {
        return List.of("df");
    }

    @Override
    public String description() {
        return "Reports how full the disk of a directory is, once that passes a threshold.";
    }

    @Override
    public JsonNode schema() {
        return Json.parse("""
                {
                  "title": "Disk usage",
                  "type": "object",
                  "properties": {
                    "path": {"type": "string", "title": "Directory", "description": "An absolute path on the server"},
                    "warn_at": {
                      "type": "integer", "title": "Warn at", "description": "Percent used; below it the run is silent",
                      "minimum": 0, "maximum": 100, "default": 90
                    }
                  },
                  "required": ["path"],
                  "additionalProperties": false
                }""");
    }

    /** It looks at the server's own files. */
    @Override
    public Role role() {
        return Role.OPERATOR;
    }

    @Override
    public void check(Caller owner, ObjectNode config) {
        if (!config.path("path").asText().matches("/[^\\x00]*")) {
            throw Refusal.invalid("path", "must be absolute, for example \"/var/lib\"");
        }
    }

    @Override
    public Optional<String> preflight(Caller owner, ObjectNode config) {
        return Files.isDirectory(path(config)) ? Optional.empty() : Optional.of(path(config) + " is not a directory");
    }

    @Override
    public RouteResult call(RouteCall call) throws IOException {
        Path path = path(call.config());
        FileStore disk = Files.getFileStore(path);
        long used = 100 - disk.getUsableSpace() * 100 / Math.max(1, disk.getTotalSpace());
        return new RouteResult(
                "The disk of %s is %d%% full.".formatted(path, used),
                Json.object().put("percent_used", used).put("free_bytes", disk.getUsableSpace()),
                used < call.config().path("warn_at").asInt(90));
    }

    private static Path path(ObjectNode config) {
        return Path.of(config.path("path").asText());
    }
}
