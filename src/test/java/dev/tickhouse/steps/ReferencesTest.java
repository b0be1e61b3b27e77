package dev.tickhouse.steps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.testing.ApiClient;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReferencesTest {
    private static final StepScope DONE = new StepScope(
            Json.object(),
            Json.object(),
            SampleSteps.after(
                    "{'count': 2, 'text': ' 7 ', 'state': 'open', 'items': [{'id': 1}, 'b'], 'none': [], 'a.b': true, 'echo': '$step_0_result.count $1'}"));

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            $step_0.result.count > 0                     | true
            $step_0_result.count>2                       | false
            $step_0_result.count >= 2.0                  | true
            $step_0_result.count <= 1                    | false
            $step_0_result.text < 10                     | true
            $step_0_result.count != 2                    | false
            $step_0_result.state == 'open'               | true
            $step_0_result.state contains "pe"           | true
            $step_0_result.items contains 'c'            | false
            $step_0_result.items.length == $step_0_result.count | true
            $step_0_result.none                          | false
            !$step_0_result.absent.deeper                | true
            $step_0_result.absent > 0                    | false
            $step_1_result.count == null                 | true
            $step_1.status == 'skipped'                  | true
            """)
    void aConditionComparesOneValue(String condition, boolean holds) {
        assertThat(Condition.parse(condition).holds(DONE)).isEqualTo(holds);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "true",
                "$step_0_result = 1",
                "$step_0_result > 1 && $step_0_result < 3",
                "$step_0_result == open",
                "$step_0.count > 0"
            })
    void anythingElseIsRefused(String condition) {
        assertThatThrownBy(() -> Condition.parse(condition)).isInstanceOf(Refusal.class);
    }

    @Test
    void aWholeReferenceKeepsItsTypeUnlessTextIsWantedAndNothingIsFilledTwice() {
        ObjectNode arguments = ApiClient.json("""
                {'prompt': '$step_0_result.items[0]',
                 'seed_calls': [{'tool': 't', 'args': {'n': '$step_0_result.count'}, 'result': '$step_0_result.items'}],
                 'text': 'Id $step_0.result.items.0.id. [$step_1_result] $$step_0_result: $step_0_result.echo',
                 'whole': '$step_0_result.echo'}""").put("quoted", "$step_0_result[\"a.b\"]");
        assertThat(Template.fill(arguments, ApiClient.json("{'properties': {'prompt': {'type': 'string'}}}"), DONE))
                .isEqualTo(ApiClient.json("""
                        {'seed_calls': [{'tool': 't', 'args': {'n': 2}, 'result': [{'id': 1}, 'b']}],
                         'text': 'Id 1. [] $step_0_result: $step_0_result.count $1',
                         'whole': '$step_0_result.count $1', 'quoted': true}""").put("prompt", "{\"id\":1}"));
    }

    @Test
    void aMissingPathOrTooMuchDataFailsTheStep() {
        assertThatThrownBy(() -> Template.fill(Json.object().put("a", "$step_0_result.cuont"), Json.object(), DONE))
                .hasMessageContaining("cuont is not in the result");
        assertThatThrownBy(() ->
                        Template.fill(Json.object().put("a", "$step_0_result ".repeat(50_000)), Json.object(), DONE))
                .hasMessageContaining("4 MiB");
    }
}
