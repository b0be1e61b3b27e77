package dev.tickhouse.http.bridge;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.task.NextSlot;
import dev.tickhouse.task.SampleTasks;
import dev.tickhouse.task.Task;
import dev.tickhouse.trigger.Fire;
import dev.tickhouse.trigger.Trigger;
import dev.tickhouse.trigger.TriggerRequest;
import dev.tickhouse.trigger.TriggerResponse;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TriggerCodecTest {
    private static final String LINE =
            "{\"task_id\":\"%s\",\"schedule_revision\":%s,\"slot\":%s,\"now\":1800000001,\"rows\":\"\"}\n";

    @Test
    void numbersOutOfRangeAreClampedSoThatOneBadRowStopsNoOther() {
        Instant now = Instant.ofEpochSecond(1_800_000_001);
        assertThat(read(LINE.formatted("a", 12, 1_800_000_000)
                        + LINE.formatted("A\\\"天", 4_294_967_295L, -5)
                        + LINE.formatted("c", "\"7\"", Long.MAX_VALUE).strip()))
                .containsExactly(
                        new TriggerRequest("a", 12, now.minusSeconds(1), now),
                        new TriggerRequest("A\"天", Integer.MAX_VALUE, Instant.EPOCH, now),
                        new TriggerRequest("c", 7, Instant.ofEpochSecond(Fields.LAST_INSTANT.getEpochSecond()), now));
    }

    @Test
    void aBrokenLineIsNamedByItsNumber() {
        String good = LINE.formatted("01ARZ3NDEKTSV4RRFFQ69G5FAV", 1, 1);

        assertThatThrownBy(() -> read(good + good + good.substring(0, 50))).hasMessageContaining("line 3");
    }

    @Test
    void eachAnswerIsALineOfJsonWhateverCameBefore() {
        Task task = SampleTasks.task("1s", "{}");
        List<String> texts = List.of("plain", "plain", "\"\\\n\u0001", "天气 🌦");
        Random random = new Random(8);
        Supplier<Instant> time = () -> SampleTasks.at(random.nextInt(2));
        List<TriggerResponse> answers = Stream.generate(() -> random.nextInt(9) == 0
                        ? TriggerResponse.NOTHING
                        : new TriggerResponse(
                                texts.get(random.nextInt(texts.size())),
                                texts.get(random.nextInt(texts.size())),
                                texts.get(random.nextInt(texts.size())),
                                Stream.generate(() -> fire(task, time.get(), random.nextBoolean()))
                                        .limit(random.nextInt(3))
                                        .toList(),
                                new NextSlot(task.id(), 1, random.nextInt(4) == 0 ? null : time.get(), time.get())))
                .limit(2_000)
                .toList();

        assertThat(new String(TriggerEncoder.write(answers).toArray(), UTF_8)
                        .lines()
                        .toList())
                .isEqualTo(answers.stream().map(TriggerCodecTest::expected).toList());
    }

    private static Fire fire(Task task, Instant slot, boolean missed) {
        return new Fire(Fire.idOf(task.id(), slot), task.id(), 1, Trigger.SCHEDULED, slot, slot, 1, false, "", missed);
    }

    private static String expected(TriggerResponse answer) {
        Optional<NextSlot> next = Optional.ofNullable(answer.next());
        ObjectNode line = Json.object();
        ArrayNode outcomes = line.putObject("result")
                .put("task_name", answer.taskName())
                .put("owner", answer.owner())
                .put("prompt", answer.prompt())
                .put(
                        "next_slot",
                        next.map(NextSlot::slot).map(Instant::getEpochSecond).orElse(null))
                .put(
                        "next_due",
                        next.map(NextSlot::dueAt).map(Instant::getEpochSecond).orElse(null))
                .putArray("outcomes");
        answer.fires()
                .forEach(fire -> outcomes.addObject()
                        .put("execution_id", fire.id())
                        .put("slot", fire.scheduledFor().getEpochSecond())
                        .put("status", fire.missed() ? "skipped" : "queued"));
        return line.toString();
    }

    private static List<TriggerRequest> read(String body) {
        return TriggerDecoder.read(body.getBytes(UTF_8), _ -> {});
    }
}
