import type { JsonSchema } from "@llayer/core";

/** The part of Standard Schema and Standard JSON Schema (standardschema.dev) that is used here. */
export interface StandardSchema<Output = unknown> {
  readonly "~standard": {
    readonly vendor: string;
    readonly validate: (value: unknown) => StandardResult<Output> | Promise<StandardResult<Output>>;
    readonly jsonSchema?: { readonly input: (options: { readonly target: "draft-2020-12" }) => JsonSchema };
  };
}

type StandardResult<Output> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly StandardIssue[] };

interface StandardIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** A Standard Schema that can give JSON Schema, such as zod 4's, or a plain JSON Schema. */
export type Schema<Output = unknown> = StandardSchema<Output> | (JsonSchema & { readonly "~standard"?: undefined });

export interface SchemaIssue {
  /** The validator's words, which may quote the value. */
  readonly message: string;
  /** Keys and indexes from the root. */
  readonly path: readonly (string | number)[];
}

export type Validation<Output> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] };

export interface SchemaReader<Output = unknown> {
  /** What a model must write: the schema's input, before defaults and transforms. */
  readonly jsonSchema: JsonSchema;
  /** Gives the schema's output, or the issues. Rejects only for a fault in the schema itself. */
  validate(value: unknown): Promise<Validation<Output>>;
}
