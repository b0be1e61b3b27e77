package dev.tickhouse.http;

import dev.tickhouse.db.BatchWriter;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.Table;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Secrets;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** Stores what requests with an {@code Idempotency-Key} were answered. An answer may hold tokens, so it is encrypted. Thread-safe. */
public final class IdempotencyStore {
    private static final int NONCE = 12;
    private static final SecureRandom RANDOM = new SecureRandom();

    /** {@code request} is empty once the request has been refused, and {@code answer} until it has ended. */
    record KeyedRequest(
            String id,
            long version,
            String owner,
            String request,
            Instant startedAt,
            String answer,
            List<String> taskIds) {
        KeyedRequest ended(String digest, String sealed, List<String> tasks) {
            return new KeyedRequest(id, version + 1, owner, digest, startedAt, sealed, tasks);
        }
    }

    private static final Table<KeyedRequest> TABLE = new Table<>(
            "idempotency_keys",
            "id, version, owner, request, started_at, answer, task_ids",
            (row, keyed) -> row.string(keyed.id())
                    .int64(keyed.version())
                    .string(keyed.owner())
                    .string(keyed.request())
                    .instant(keyed.startedAt())
                    .string(keyed.answer())
                    .strings(keyed.taskIds()));

    private final Database database;
    private final BatchWriter<KeyedRequest> writer;
    private final SecretKeySpec key;

    /** {@code secret} is not in the database. Answers that were stored under another cannot be read. */
    public IdempotencyStore(Database database, String secret) {
        this.database = database;
        this.writer = new BatchWriter<>(database, TABLE);
        this.key = new SecretKeySpec(Secrets.sha256("idempotency " + secret), "AES");
    }

    Optional<KeyedRequest> find(String id) {
        return database.queryFirst(
                "SELECT " + TABLE.columns()
                        + " FROM idempotency_keys WHERE id = {id:String} ORDER BY version DESC LIMIT 1",
                Map.of("id", id),
                row -> new KeyedRequest(
                        row.string(),
                        row.int64(),
                        row.string(),
                        row.string(),
                        row.instant(),
                        row.string(),
                        row.strings()));
    }

    void write(KeyedRequest keyed) {
        writer.write(List.of(keyed));
    }

    String seal(byte[] answer) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(answer);
        }
        byte[] nonce = new byte[NONCE];
        RANDOM.nextBytes(nonce);
        try {
            byte[] sealed = cipher(Cipher.ENCRYPT_MODE, nonce).doFinal(packed.toByteArray());
            return Base64.getEncoder()
                    .encodeToString(ByteBuffer.allocate(NONCE + sealed.length)
                            .put(nonce)
                            .put(sealed)
                            .array());
        } catch (GeneralSecurityException e) {
            throw new AssertionError("every JDK has AES-GCM", e);
        }
    }

    byte[] open(String sealed) throws IOException {
        byte[] bytes = Base64.getDecoder().decode(sealed);
        try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(
                cipher(Cipher.DECRYPT_MODE, bytes).doFinal(bytes, NONCE, bytes.length - NONCE)))) {
            return in.readAllBytes();
        } catch (GeneralSecurityException otherKey) {
            throw new Refusal(
                    Refusal.Kind.CONFLICT,
                    Idempotency.HEADER,
                    "this request was carried out, but its answer cannot be read since the first operator's token changed");
        }
    }

    private Cipher cipher(int mode, byte[] nonceFirst) throws GeneralSecurityException {
        Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
        cipher.init(mode, key, new GCMParameterSpec(128, nonceFirst, 0, NONCE));
        return cipher;
    }
}
