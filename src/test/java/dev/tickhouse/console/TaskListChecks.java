package dev.tickhouse.console;

import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.ScriptedRoute;
import dev.tickhouse.testing.TestTask;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** Filtering, sorting and paging the tasks, and acting on several. */
interface TaskListChecks extends ConsoleFixture {
    @Test
    default void backReturnsToThePageTheOrderAndTheFilter() {
        String tasks = IntStream.rangeClosed(10, 35)
                .mapToObj("{'name': 'Job %d', 'schedule': '900h', 'prompt': 'Work'}"::formatted)
                .collect(Collectors.joining(","));
        member().create("{'name': 'Other'}");
        member().post("/api/v1/tasks/batch", ApiClient.json("{'tasks': [" + tasks + "]}"))
                .expect(201);
        tab().go("/tasks?q=job");
        tab().sees(".list-head", "26 tasks found");
        tab().click("[name=sort] [value=name]");
        tab().keys("[aria-label='Next page']", Keys.ENTER);
        tab().has(1, "#tasks tbody tr");
        tab().focuses("[aria-label='Next page']");
        tab().press("Job 35");
        tab().sees("h1", "Job 35");

        tab().browser().navigate().back();
        tab().sees(".pager", "Page 2");
        tab().sees("#tasks", "Job 35");
        tab().holds("q", "job");
        tab().holds("sort", "name");
    }

    @Test
    default void aSelectionIsPausedResumedRunAndDeletedAndWhatFailedIsNamed() {
        TestTask kept = member().create(ScriptedRoute.task("succeed", "{'name': 'Kept'}"));
        TestTask gone = member().create("{'name': 'Gone'}");
        member().post(kept.path() + "/pause", ApiClient.json("{'until': '2090-06-01T09:00:00Z'}"))
                .expect(200);
        tab().sees("#tasks", "Gone", "until", "2090");

        tab().keys(".list-head input", Keys.SPACE);
        gone.close();
        tab().press("Resume the selected tasks");
        tab().sees(".notice", "1 task resumed");
        tab().sees("[role=alert]", "1 task could not be resumed", "Gone", gone.id());
        tab().press("Clear the selection");
        tab().has(1, "#tasks tbody tr");

        tab().click("#tasks input");
        tab().press("Run the selected tasks");
        tab().sees(".notice", "1 task started");
        kept.awaitRuns("succeeded", 1);
        tab().click("#tasks input");
        tab().press("Pause the selected tasks");
        tab().sees("#tasks", "paused");
        tab().click("#tasks input");
        tab().press("Delete the selected tasks");
        tab().press("Delete");
        tab().sees(".notice", "1 task deleted");
        member().get(kept.path()).problem(404);
    }
}
