package dev.tickhouse.steps;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/** What a step may refer to: the rows of the task's query, the run's input, and the steps before it. */
record StepScope(JsonNode query, JsonNode input, List<StepOutcome> steps) {}
