package dev.tickhouse.delivery;

import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.access.User;
import dev.tickhouse.access.Users;
import dev.tickhouse.config.Setting;
import dev.tickhouse.net.AddressGuard;
import dev.tickhouse.net.GuardedRequest;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import dev.tickhouse.task.Destinations;
import dev.tickhouse.task.Target;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Where each user can be reached, going by the settings and their account. */
public record AddressBook(ChannelSettings settings, Users users, ChannelDemand demand) implements Destinations {
    @Override
    public void check(Caller owner, Target target) {
        requireConfigured(target.type());
        if (target.address().isEmpty()) {
            if (addresses(owner.name(), target.type()).isEmpty()) {
                throw refusal(
                        target.type() == Target.ChannelType.EMAIL
                                ? "the owner has no email address; give a target, or set one with 'user edit --email'"
                                : "the owner has no chat in the setting " + ChannelSettings.ALLOW_FROM.key());
            }
        } else if (target.type() == Target.ChannelType.TELEGRAM
                && !mayWrite(owner.name(), TelegramAddress.parse(target.address()))) {
            throw new Refusal(Refusal.Kind.FORBIDDEN, notTheirChat(target.address()));
        } else if (target.isHidden()) {
            throw refusal("is the hidden form of a URL that this task does not have; give the whole URL");
        } else if (target.type().takesUrl()) {
            checkUrl("target", target.address());
        }
        demand.add(target.type());
    }

    /** Refuses a URL that cannot be read, or that the address guard is certain to block. */
    public void checkUrl(String field, String text) {
        URI url = Fields.parsing(field, () -> GuardedRequest.parseUrl(text));
        Optional<String> objection = settings.config().get(AddressGuard.SETTING).objection(url);
        if (objection.isPresent()) {
            throw Refusal.invalid(field, objection.get());
        }
    }

    public void requireConfigured(Target.ChannelType type) {
        if (!settings.has(type)) {
            Setting<String> setting = ChannelSettings.switchOf(type).orElseThrow();
            throw refusal("%s is not configured; an operator sets %s (%s)"
                    .formatted(Text.wire(type), setting.key(), setting.variable()));
        }
    }

    /** The user's own addresses on a channel. What has no owner is for every operator. */
    public List<String> addresses(String owner, Target.ChannelType type) {
        return people(owner).stream()
                .flatMap(user -> switch (type) {
                    case EMAIL -> Stream.of(user.email()).filter(email -> !email.isEmpty());
                    case TELEGRAM ->
                        chats().keySet().stream().filter(chat -> user.name().equals(chats().get(chat)));
                    case SMS, WEBHOOK, SLACK, DISCORD -> Stream.<String>empty();
                })
                .distinct()
                .toList();
    }

    public List<User> people(String owner) {
        return owner.isEmpty() ? users.operators() : users.find(owner).stream().toList();
    }

    /** A chat is its user's alone, except that an operator may write to any that is allowed. */
    public boolean mayWrite(String owner, TelegramAddress address) {
        return entry(address)
                .flatMap(entry -> users.byName(owner)
                        .filter(user -> user.role() == Role.OPERATOR || owner.equals(chats().get(entry))))
                .isPresent();
    }

    /** The key of {@link #chats} that allows the address: its topic's own, or else its chat's. */
    public Optional<String> entry(TelegramAddress address) {
        return Stream.of(address.toString(), address.chat())
                .filter(chats()::containsKey)
                .findFirst();
    }

    /** The user of each allowed chat or topic. */
    public Map<String, String> chats() {
        return settings.config().get(ChannelSettings.ALLOW_FROM);
    }

    public static String notTheirChat(String chat) {
        return "the chat %s is not the owner's in the setting %s".formatted(chat, ChannelSettings.ALLOW_FROM.key());
    }

    private static Refusal refusal(String detail) {
        return new Refusal(Refusal.Kind.INVALID, detail);
    }
}
