package dev.tickhouse.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Resources;
import dev.tickhouse.support.Text;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.FileSystemException;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The {@code tickhouse} command. */
@Command(
        name = "tickhouse",
        description = "A SQL-native scheduler for AI agents.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Main.VersionProvider.class)
public final class Main {
    private static final List<Class<?>> COMMANDS = List.of(
            ServeCommand.class,
            TaskCommand.class,
            RunCommand.class,
            StreamCommand.class,
            WatchCommand.class,
            DeliveryCommand.class,
            ScheduleCommand.class,
            RoutesCommand.class,
            SqlCommand.class,
            UserCommand.class,
            SignInCommand.class,
            McpCommand.class,
            DoctorCommand.class,
            BackupCommand.class,
            BackupCommand.Restore.class,
            CompletionCommand.class,
            EngineCommand.class,
            UdfCommand.class);

    private final Terminal terminal;

    private Main(Terminal terminal) {
        this.terminal = terminal;
    }

    public static void main(String[] args) {
        Logging.configure();
        System.exit(run(
                new Terminal(
                        System.in,
                        new PrintStream(new FileOutputStream(FileDescriptor.out), true, UTF_8),
                        new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8),
                        System.getenv()),
                args));
    }

    /** Runs one command, and returns its exit status: 1 for a failure, 2 for wrong usage. */
    public static int run(Terminal terminal, String... args) {
        CommandLine line = new CommandLine(new Main(terminal));
        commandsFor(args).forEach(line::addSubcommand);
        return line
                // "@daily" is a schedule, not a file of arguments.
                .setExpandAtFiles(false)
                .setUnmatchedOptionsAllowedAsOptionParameters(true)
                .setOut(new PrintWriter(terminal.out(), true, UTF_8))
                .setErr(new PrintWriter(terminal.err(), true, UTF_8))
                .setParameterExceptionHandler((mistake, _) -> {
                    String command = mistake.getCommandLine().getCommandSpec().qualifiedName();
                    terminal.complain(
                            Text.describe(mistake).replaceFirst("^Error: ", "") + "; see '" + command + " --help'");
                    return CommandLine.ExitCode.USAGE;
                })
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    if (!(failure instanceof Refusal
                            || failure instanceof IOException
                            || failure instanceof DatabaseException)) {
                        StringWriter trace = new StringWriter();
                        failure.printStackTrace(new PrintWriter(trace));
                        terminal.complain(trace.toString().strip());
                        return CommandLine.ExitCode.SOFTWARE;
                    }
                    terminal.complain(
                            failure instanceof FileSystemException ? failure.toString() : Text.describe(failure));
                    return CommandLine.ExitCode.SOFTWARE;
                })
                .execute(args);
    }

    /** Reading every command's options takes longer than most commands do, so only help and completion get them all. */
    private static List<Class<?>> commandsFor(String[] args) {
        List<Class<?>> named = COMMANDS.stream()
                .filter(command -> args.length > 0
                        && command != CompletionCommand.class
                        && requireNonNull(command.getAnnotation(Command.class))
                                .name()
                                .equals(args[0]))
                .toList();
        return named.isEmpty() ? COMMANDS : named;
    }

    static Terminal terminal(CommandLine.Model.CommandSpec command) {
        return ((Main) command.root().userObject()).terminal;
    }

    /** How the user started this program, for commands that it suggests. */
    static String command() {
        return System.getProperty("tickhouse.command", "tickhouse");
    }

    static final class VersionProvider implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"tickhouse " + Resources.version()};
        }
    }
}
