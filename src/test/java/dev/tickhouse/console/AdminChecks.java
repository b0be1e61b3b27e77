package dev.tickhouse.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.FakeModel;
import dev.tickhouse.testing.TestTask;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;

/** The screens for users, tokens, spend and status. {@link ConsoleTest} runs them, on its server and browser. */
interface AdminChecks extends ConsoleFixture {
    @Test
    default void aMemberIssuesAndRevokesATokenOfTheirOwn() {
        tab().has(0, ".sidebar [href='#/users']");
        tab().go("/account");
        tab().press("New token");
        tab().fill("label", "phone");
        tab().fill("expires_in", "7d");
        tab().press("Only some scopes");
        tab().click("[name='scope.tasks:read']");
        tab().press("Create token");
        ApiClient phone = shownToken();

        phone.get("/api/v1/tasks").expect(200);
        phone.get("/api/v1/streams").expect(403);
        tab().sees("#tokens", "phone", "tasks:read", "in 7 days");
        assertThat(tab().browser().getPageSource()).doesNotContain(phone.token());
        tab().press("Revoke phone");
        tab().press("Revoke");
        tab().has(1, "#tokens tbody tr");
        phone.get("/api/v1/tasks").expect(401);
    }

    @Test
    default void anOperatorPagesCreatesFindsEditsAndPurgesUsers() {
        String batch = IntStream.range(10, 36)
                .mapToObj("{'name': 'shopper-%d', 'org': 'shop'}"::formatted)
                .collect(Collectors.joining(","));
        server().api()
                .post("/api/v1/users/batch", ApiClient.json("{'users': [" + batch + "]}"))
                .expect(201);
        tab().signIn(server(), server().api());
        tab().go("/users?org=shop");
        tab().has(25, "#users tbody tr");
        tab().press("Next page");
        tab().sees("#users", "shopper-35");

        tab().press("New user");
        tab().fill("name", "shopper-10", Keys.ENTER);
        tab().sees("[name=name]:focus + .error", "is taken");
        tab().fill("name", "ann b");
        tab().fill("org", "shop", Keys.ENTER);
        ApiClient ann = shownToken();
        TestTask task = ann.create("{}");
        tab().type("[type=search]", "ann b");
        tab().has(1, "#users tbody tr");
        tab().press("ann b");

        tab().press("Edit");
        tab().click("[name=role] [value=admin]");
        tab().press("Limits");
        tab().fill("runs_at_once", "7", Keys.ENTER);
        tab().sees("#limits li:has(.chip)", "Runs at once", "7");
        assertThat(ann.get("/api/v1/users/me").expect(200).path("role").asText())
                .isEqualTo("admin");

        tab().press("Remove");
        tab().click("[name=purge]");
        tab().press("Remove and erase");
        tab().sees("dialog", "ann b is removed", "erased");
        tab().press("Done");
        tab().sees("h1", "Users");
        ann.get("/api/v1/users/me").expect(401);
        server().api().get(task.path()).expect(404);
    }

    @Test
    default void spendAndStatusFollowTheModel() {
        TestTask task = member().create("{'display_name': 'Forecast', 'break_after': 0}");
        task.runToEnd();
        tab().go("/spend");
        tab().press("30 days");
        tab().sees("#spend", "Forecast", "gpt", "1 call · 70 in · 30 out");

        model().answer(_ -> FakeModel.error(401, "no such key"));
        IntStream.range(0, 3).forEach(_ -> task.runToEnd());
        tab().signIn(server(), server().api());
        tab().go("/status");
        tab().sees(".summary", "Model gpt is degraded");
        tab().sees("#services", "its key was not accepted");

        model().reset();
        tab().press("Check gpt");
        tab().sees("dialog .lines", "ok");
        tab().press("Close");
        tab().has(0, "#services li:has(button) .tone-pending");
    }

    /** Copies the token that a dialog shows, and closes the dialog. */
    private ApiClient shownToken() {
        tab().press("Copy");
        tab().sees("dialog [role=status]", "Copied");
        String token = tab().browser().findElement(By.name("new-token")).getDomProperty("value");
        tab().press("Done");
        return server().api(token);
    }
}
