package dev.tickhouse;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.tickhouse");

    @Test
    void dependenciesPointOneWay() {
        slices().matching("dev.tickhouse.(*)..").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void schedulesArePure() {
        noClasses()
                .that()
                .resideInAPackage("..schedule")
                .should()
                .dependOnClassesThat()
                .resideOutsideOfPackages(
                        "..schedule", "java.lang..", "java.math", "java.time..", "java.util..", "org.jspecify..")
                .check(CLASSES);
    }

    @Test
    void theEngineKnowsNothingOfTheScheduler() {
        noClasses()
                .that()
                .resideInAPackage("dev.tickhouse.engine")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "dev.tickhouse.db", "dev.tickhouse.schedule", "dev.tickhouse.task", "dev.tickhouse.run")
                .check(CLASSES);
    }

    @Test
    void onlyTheDatabasePackageUsesTheDriver() {
        confine("com.clickhouse..", "dev.tickhouse.db");
    }

    @Test
    void onlyTheHttpPackageUsesHelidon() {
        confine("io.helidon..", "dev.tickhouse.http..");
    }

    @Test
    void onlyTheWiringAndTheCommandLineUseTheAdapters() {
        confine("dev.tickhouse.http..", "dev.tickhouse.http..", "dev.tickhouse.server", "dev.tickhouse.cli");
    }

    private static void confine(String used, String... users) {
        noClasses()
                .that()
                .resideOutsideOfPackages(users)
                .should()
                .dependOnClassesThat()
                .resideInAPackage(used)
                .check(CLASSES);
    }
}
