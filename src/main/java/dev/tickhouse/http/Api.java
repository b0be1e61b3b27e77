package dev.tickhouse.http;

import java.util.List;

/** A group of related routes. */
public interface Api {
    List<Endpoint> endpoints();
}
