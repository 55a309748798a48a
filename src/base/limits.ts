/** A byte offset is a 32-bit integer. */
export const MAX_BYTES = 2 ** 31 - 1;

/** The longest that a timer can run, which is 24 days. */
export const MAX_TIMER_MS = 2 ** 31 - 1;
