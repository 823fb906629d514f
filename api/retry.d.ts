import { AnyLayer } from "@llayer/core";
import { Classification } from "@llayer/core";

export {
    retry,
    type RetryBudgetOptions,
    type RetryOptions,
};

interface RetryBudgetOptions {
    readonly ratio?: number;
    readonly minRetries?: number;
    readonly windowMs?: number;
}

interface RetryOptions {
    readonly attempts?: number;
    readonly baseMs?: number;
    readonly maxMs?: number;
    readonly maxRetryAfterMs?: number;
    readonly retryBudget?: RetryBudgetOptions | boolean;
    readonly shouldRetry?: (error: unknown, failure: Classification & {
        readonly attempt: number;
    }) => boolean | undefined | Promise<boolean | undefined>;
}

declare function retry(options?: RetryOptions): AnyLayer;
