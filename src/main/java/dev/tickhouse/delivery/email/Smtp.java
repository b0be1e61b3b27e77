package dev.tickhouse.delivery.email;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tickhouse.config.Config;
import dev.tickhouse.delivery.ChannelSettings;
import dev.tickhouse.delivery.SendFailure;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Threads;
import jakarta.mail.AuthenticationFailedException;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.Transport;
import jakarta.mail.internet.AddressException;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.io.InputStream;
import java.io.UnsupportedEncodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.Semaphore;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;
import org.eclipse.angus.mail.smtp.SMTPAddressFailedException;
import org.eclipse.angus.mail.smtp.SMTPSendFailedException;
import org.eclipse.angus.mail.smtp.SMTPSenderFailedException;

/** The mail server. Unless {@code email.tls} is {@code none}, nothing is sent before its certificate is verified. */
public final class Smtp {
    private static final Semaphore CONNECTIONS = new Semaphore(8, true);

    private final Session session;
    private final InternetAddress from;
    private final String user;
    private final String password;

    public Smtp(Config config) {
        int port = config.get(ChannelSettings.EMAIL_PORT);
        String chosen = config.get(ChannelSettings.EMAIL_TLS);
        boolean implicit = chosen.isEmpty() ? port == 465 : chosen.equals("implicit");
        boolean starttls = !implicit && !chosen.equals("none");
        Properties properties = new Properties();
        properties.setProperty("mail.smtp.host", config.get(ChannelSettings.EMAIL_HOST));
        properties.setProperty(
                "mail.smtp.port", String.valueOf(port > 0 ? port : implicit ? 465 : starttls ? 587 : 25));
        properties.setProperty("mail.smtp.ssl.enable", String.valueOf(implicit));
        properties.setProperty("mail.smtp.starttls.enable", String.valueOf(starttls));
        properties.setProperty("mail.smtp.starttls.required", String.valueOf(starttls));
        properties.setProperty("mail.smtp.ssl.checkserveridentity", "true");
        properties.setProperty("mail.smtp.socketFactory.fallback", "false");
        // The message is accepted by then, so a server that drops the line must not cause a second copy.
        properties.setProperty("mail.smtp.quitwait", "false");
        for (String timeout : List.of("connectiontimeout", "timeout", "writetimeout")) {
            properties.setProperty("mail.smtp." + timeout, "30000");
        }
        if (!config.get(ChannelSettings.EMAIL_TRUST).isEmpty()) {
            properties.put("mail.smtp.ssl.socketFactory", trusting(config.get(ChannelSettings.EMAIL_TRUST)));
        }
        from = sender(config.get(ChannelSettings.EMAIL_FROM));
        // Otherwise the library asks DNS for this machine's name at each send.
        properties.setProperty("mail.smtp.localhost", domain());
        session = Session.getInstance(properties);
        user = config.get(ChannelSettings.EMAIL_USER);
        password = config.get(ChannelSettings.EMAIL_PASSWORD);
    }

    /** An empty message whose Message-ID follows from {@code id}, so that a mailbox can drop a second copy. */
    MimeMessage compose(String id) throws MessagingException {
        MimeMessage message = new MimeMessage(session) {
            @Override
            protected void updateMessageID() throws MessagingException {
                setHeader("Message-ID", "<" + id + "@" + domain() + ">");
            }
        };
        message.setFrom(from);
        return message;
    }

    /** Waits its turn, because mail servers allow a client only a few connections. */
    void send(MimeMessage message) throws SendFailure {
        Threads.block(CONNECTIONS::acquire);
        try {
            if (user.isEmpty()) {
                Transport.send(message);
            } else {
                Transport.send(message, user, password);
            }
        } catch (MessagingException e) {
            throw failure(e);
        } finally {
            CONNECTIONS.release();
        }
    }

    private SendFailure failure(MessagingException failure) {
        Set<String> causes = new LinkedHashSet<>();
        int code = 0;
        boolean ofMessage = false;
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            causes.add(Text.describe(cause).strip());
            ofMessage |= cause instanceof SMTPAddressFailedException
                    || (cause instanceof SMTPSendFailedException refused
                            && !refused.getCommand().startsWith("MAIL"));
            code = switch (cause) {
                case SMTPAddressFailedException refused -> refused.getReturnCode();
                case SMTPSenderFailedException refused -> refused.getReturnCode();
                case SMTPSendFailedException refused -> refused.getReturnCode();
                case AuthenticationFailedException refused ->
                    Text.describe(refused).startsWith("4") ? 454 : 535;
                default -> code;
            };
        }
        String text = "SMTP: " + String.join(": ", causes);
        String message = password.isEmpty() ? text : text.replace(password, "[password]");
        return (code / 100 == 5 ? SendFailure.permanent(message) : SendFailure.passing(message))
                .ofServiceIf(!ofMessage);
    }

    private String domain() {
        return from.getAddress().substring(from.getAddress().lastIndexOf('@') + 1);
    }

    private static InternetAddress sender(String text) {
        try {
            InternetAddress parsed = new InternetAddress(text, true);
            return new InternetAddress(parsed.getAddress(), parsed.getPersonal(), UTF_8.name());
        } catch (AddressException | UnsupportedEncodingException e) {
            throw Refusal.invalid(
                    ChannelSettings.EMAIL_FROM.key(),
                    Refusal.quote(text) + " is not an address such as \"Tickhouse <tasks@example.com>\"");
        }
    }

    private static SSLSocketFactory trusting(String file) {
        try (InputStream in = Files.newInputStream(Path.of(file))) {
            KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
            trusted.load(null, null);
            for (Certificate certificate :
                    CertificateFactory.getInstance("X.509").generateCertificates(in)) {
                trusted.setCertificateEntry("certificate-" + trusted.size(), certificate);
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(trusted);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, trust.getTrustManagers(), null);
            return context.getSocketFactory();
        } catch (IOException | GeneralSecurityException e) {
            throw Refusal.invalid(
                    ChannelSettings.EMAIL_TRUST.key(), file + " is not a readable file of PEM certificates");
        }
    }
}
