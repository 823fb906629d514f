/**
 * What a store's operation gives. Each is atomic and takes one round trip, and reads time from the store's own clock.
 * A store in memory answers at once, which spares the caller a promise. One across a network rejects past a deadline.
 */
export type Stored<T> = T | Promise<T>;

/** What a layer does while its store is failing: let calls through, refuse them, or count in this process alone. */
export type StoreFailurePolicy = "allow" | "refuse" | "local";
