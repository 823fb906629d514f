import { Baseline } from "@llayer/evals";
import { EvalCase } from "@llayer/evals";
import { EvalRun } from "@llayer/evals";

export {
    loadBaseline,
    loadCases,
    saveBaseline,
    type LoadCasesOptions,
};

interface LoadCasesOptions {
    readonly encoding?: string;
    readonly format?: (typeof formats)[number];
    readonly sheet?: string;
}

declare const formats: readonly [
    "jsonl",
    "ndjson",
    "json",
    "csv",
    "tsv",
    "yaml",
    "yml",
    "xlsx"
];

declare function loadBaseline(path: string): Promise<Baseline>;

declare function loadCases(file: string | Uint8Array, options?: LoadCasesOptions): Promise<EvalCase[]>;

declare function saveBaseline(path: string, run: EvalRun): Promise<void>;
