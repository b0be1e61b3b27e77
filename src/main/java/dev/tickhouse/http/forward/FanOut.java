package dev.tickhouse.http.forward;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.cluster.Roster;
import dev.tickhouse.http.Call;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Splits a request about many tasks among the servers that hold them. {@code peers} is empty for a single server. */
public record FanOut(Optional<Peers> peers) {
    /**
     * The items of each server's answer together.
     *
     * @param body the request, whose {@code ids} another server gets a part of
     * @param list the field of an answer that has its items
     * @param partitions that of each id; one that is not here is handled by this server
     */
    public List<JsonNode> send(
            Call call,
            ObjectNode body,
            String list,
            List<String> ids,
            Map<String, Integer> partitions,
            Function<List<String>, List<JsonNode>> local) {
        if (peers.isEmpty() || call.headers().contains(Peers.FORWARDED)) {
            return local.apply(ids);
        }
        Peers others = peers.get();
        Map<Optional<Roster.Member>, List<String>> byHolder = ids.stream()
                .collect(Collectors.groupingBy(id -> Optional.ofNullable(partitions.get(id))
                        .filter(partition -> !others.holds(partition))
                        .flatMap(others::holderOf)));
        List<JsonNode> items = new ArrayList<>();
        byHolder.forEach((holder, some) -> {
            if (holder.isEmpty()) {
                items.addAll(local.apply(some));
                return;
            }
            ObjectNode part = body.deepCopy();
            some.forEach(part.putArray("ids")::add);
            HttpResponse<byte[]> answer =
                    others.relay(call, holder.get(), Json.bytes(part)).orElse(null);
            if (answer == null || answer.statusCode() / 100 != 2) {
                String cause = answer == null
                        ? "it did not answer"
                        : Json.parse(answer.body()).path("detail").asText();
                throw new Refusal(
                        Refusal.Kind.UNAVAILABLE,
                        "another server did not do its part (" + cause
                                + "); look which were done before you try again");
            }
            Json.parse(answer.body()).path(list).forEach(items::add);
        });
        return items;
    }
}
