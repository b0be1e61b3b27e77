package dev.tickhouse.agent.model;

import com.fasterxml.jackson.databind.JsonNode;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.SystemMessage;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.model.anthropic.AnthropicChatModel;
import dev.langchain4j.model.chat.ChatModel;
import dev.langchain4j.model.chat.request.ChatRequest;
import dev.langchain4j.model.chat.request.json.JsonObjectSchema;
import dev.langchain4j.model.chat.request.json.JsonRawSchema;
import dev.langchain4j.model.chat.request.json.JsonSchemaElement;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.model.openai.OpenAiChatModel;
import dev.langchain4j.model.openai.OpenAiChatRequestParameters;
import dev.langchain4j.model.output.FinishReason;
import dev.langchain4j.model.output.TokenUsage;
import dev.tickhouse.route.Reason;
import dev.tickhouse.route.RouteFailure;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Secrets;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Threads;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** One model, with LangChain4j speaking its provider's protocol over a {@link Transport}. */
final class LangChainClient {
    private final ModelSpec spec;
    private final Transport transport;
    private final ChatModel model;

    LangChainClient(ModelSpec spec) {
        this.spec = spec;
        this.transport = new Transport(spec);
        this.model = switch (spec.provider()) {
            case OPENAI ->
                OpenAiChatModel.builder()
                        .httpClientBuilder(transport)
                        .baseUrl(spec.url().toString())
                        .apiKey(Json.orNull(spec.key()))
                        .modelName(spec.id())
                        .maxRetries(0)
                        .build();
            // The library insists on a key, which a local server ignores.
            case ANTHROPIC ->
                AnthropicChatModel.builder()
                        .httpClientBuilder(transport)
                        .baseUrl(spec.url().toString())
                        .apiKey(spec.key().isEmpty() ? "none" : spec.key())
                        .modelName(spec.id())
                        .maxRetries(0)
                        .build();
        };
    }

    Completion complete(Prompt prompt) {
        ChatRequest request = request(prompt);
        try {
            return completion(prompt, model.chat(request));
        } catch (RouteFailure e) {
            throw e;
        } catch (RuntimeException e) {
            // The library wraps the exception that an interrupt causes.
            if (Thread.currentThread().isInterrupted()) {
                throw Threads.cancelled();
            }
            throw transport.failure(
                    Reason.MODEL_ERROR,
                    "gave an answer that is not of the " + Text.wire(spec.provider())
                            + " protocol; check its url and provider");
        }
    }

    void close() {
        transport.close();
    }

    private ChatRequest request(Prompt prompt) {
        List<ChatMessage> messages = new ArrayList<>();
        if (!prompt.system().isBlank()) {
            messages.add(SystemMessage.from(prompt.system()));
        }
        prompt.messages().forEach(message -> messages.add(convert(message)));
        List<ToolSpecification> tools =
                prompt.tools().stream().map(LangChainClient::convert).toList();
        ChatRequest.Builder request = ChatRequest.builder().messages(messages);
        // OpenAI's reasoning models refuse max_tokens, which is the name that compatible servers all know.
        if (spec.provider() == ModelSpec.Provider.OPENAI
                && spec.url().getHost().matches(".*\\.openai\\.(azure\\.)?com")) {
            return request.parameters(OpenAiChatRequestParameters.builder()
                            .toolSpecifications(tools)
                            .maxCompletionTokens(prompt.maxTokens())
                            .build())
                    .build();
        }
        return request.toolSpecifications(tools)
                .maxOutputTokens(prompt.maxTokens())
                .build();
    }

    private static Completion completion(Prompt prompt, ChatResponse response) {
        AiMessage answer = response.aiMessage();
        List<Message.Call> calls = answer.toolExecutionRequests().stream()
                .map(call -> new Message.Call(
                        call.id() == null || call.id().isBlank()
                                ? "call_" + Secrets.generate().substring(0, 24)
                                : call.id(),
                        Objects.requireNonNullElse(call.name(), ""),
                        Objects.requireNonNullElse(call.arguments(), "")))
                .toList();
        Message.Assistant message = new Message.Assistant(Objects.requireNonNullElse(answer.text(), ""), calls);
        TokenUsage usage = Objects.requireNonNullElseGet(response.tokenUsage(), TokenUsage::new);
        return new Completion(
                message,
                response.finishReason() == FinishReason.LENGTH,
                counted(usage.inputTokenCount(), prompt::estimatedTokens),
                counted(usage.outputTokenCount(), message::estimatedTokens));
    }

    /** A server that reports no usage must not escape the budgets. */
    private static long counted(@Nullable Integer reported, LongSupplier estimate) {
        return reported != null && reported > 0 ? reported : estimate.getAsLong();
    }

    /** Providers refuse a history with empty text, or with arguments that are not JSON. */
    private static ChatMessage convert(Message message) {
        String text = message.text().isBlank() ? "(nothing)" : message.text();
        return switch (message) {
            case Message.User _ -> UserMessage.from(text);
            case Message.Assistant assistant ->
                AiMessage.builder()
                        .text(message.text().isBlank() && !assistant.calls().isEmpty() ? null : text)
                        .toolExecutionRequests(assistant.calls().stream()
                                .map(call -> ToolExecutionRequest.builder()
                                        .id(safe(call.id()))
                                        .name(safe(call.tool()))
                                        .arguments(call.parsed()
                                                .orElseGet(Json::object)
                                                .toString())
                                        .build())
                                .toList())
                        .build();
            case Message.ToolReply reply ->
                ToolExecutionResultMessage.builder()
                        .id(safe(reply.callId()))
                        .toolName(safe(reply.tool()))
                        .text(reply.failed() ? "Error: " + text : text)
                        .isError(reply.failed())
                        .build();
        };
    }

    /** A thread may go on with another provider than the one that made up its names and ids. */
    private static String safe(String name) {
        return name.isEmpty() ? "_" : Prompt.Offer.safeName(name);
    }

    /** Each property goes as it was written, since the library's own schema types drop keywords. */
    private static ToolSpecification convert(Prompt.Offer tool) {
        JsonObjectSchema parameters = JsonObjectSchema.builder()
                .addProperties(raw(tool.schema().path("properties")))
                .definitions(raw(tool.schema().path("$defs")))
                .required(tool.schema()
                        .path("required")
                        .valueStream()
                        .map(JsonNode::asText)
                        .toList())
                .build();
        return ToolSpecification.builder()
                .name(tool.name())
                .description(tool.description())
                .parameters(parameters)
                .build();
    }

    private static Map<String, JsonSchemaElement> raw(JsonNode schemas) {
        Map<String, JsonSchemaElement> elements = new LinkedHashMap<>();
        schemas.forEachEntry(
                (name, schema) -> elements.put(name, JsonRawSchema.from(schema.isObject() ? schema.toString() : "{}")));
        return elements;
    }
}
