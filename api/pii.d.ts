import { By } from "@llayer/core";
import { Layer } from "@llayer/core";

export {
    detect,
    pii,
    presidio,
    redact,
    type DetectOptions,
    type Detection,
    type Detector,
    type PiiOptions,
    type PiiType,
    type PresidioOptions,
    type RedactOptions,
};

interface DetectOptions extends FinderOptions {
    readonly detectors?: readonly Detector[];
}

interface Detection {
    readonly type: string;
    readonly start: number;
    readonly end: number;
}

type Detector = (text: string, context: {
    readonly signal?: AbortSignal;
}) => readonly Detection[] | PromiseLike<readonly Detection[]>;

interface FinderOptions {
    readonly types?: readonly PiiType[];
    readonly phoneCountries?: readonly string[];
    readonly publicIpsOnly?: boolean;
    readonly patterns?: Readonly<Record<string, RegExp>>;
    readonly maxPatternLength?: number;
    readonly allow?: readonly (string | RegExp)[];
}

interface PiiOptions extends RedactOptions {
    readonly mode?: "placeholder" | "mask" | "hash" | "block";
    readonly output?: boolean;
    readonly rememberBy?: By;
    readonly rememberMs?: number;
}

type PiiType = (typeof patternTypes)[number] | (typeof optionalPatternTypes)[number] | "name" | "address";

interface PresidioOptions {
    readonly url: string;
    readonly language?: string;
    readonly entities?: readonly string[];
    readonly minScore?: number;
    readonly timeoutMs?: number;
    readonly headers?: Readonly<Record<string, string>>;
    readonly fetch?: typeof fetch;
}

interface RedactOptions extends DetectOptions {
    readonly mode?: "placeholder" | "mask" | "hash" | "block";
    readonly hashKey?: string;
}

declare function detect(text: string, options?: DetectOptions): Promise<Detection[]>;

declare const optionalPatternTypes: readonly [
    "birth-date",
    "bank-account"
];

declare const patternTypes: readonly [
    "email",
    "phone",
    "card",
    "iban",
    "ssn",
    "national-id",
    "ip",
    "secret"
];

declare function pii(options?: PiiOptions): Layer;

declare function presidio(options: PresidioOptions): Detector;

declare function redact(text: string, options?: RedactOptions): Promise<string>;
