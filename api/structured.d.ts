import { Completion } from "@llayer/core";
import { JsonSchema } from "@llayer/core";
import { Layer } from "@llayer/core";

export {
    parseJson,
    readSchema,
    structured,
    type Infer,
    type Schema,
    type SchemaIssue,
    type SchemaReader,
    type StructuredCompletion,
    type StructuredOptions,
    type Validation,
};

type Described<S> = S extends {
    readonly const: infer Value;
} ? Value : S extends {
    readonly enum: readonly (infer Value)[];
} ? Value : S extends {
    readonly type: infer Name;
} ? Named<Name extends readonly unknown[] ? Name[number] : Name, S> : S extends {
    readonly anyOf: readonly (infer Branch)[];
} | {
    readonly oneOf: readonly (infer Branch)[];
} ? Described<Branch> : unknown;

type Flat<T> = {
    [Key in keyof T]: T[Key];
};

type Infer<S> = S extends {
    readonly "~standard": {
        readonly validate: (value: never) => infer Result;
    };
} ? Extract<Awaited<Result>, {
    readonly value: unknown;
}>["value"] : Described<S>;

type ItemOf<S> = S extends {
    readonly prefixItems: unknown;
} ? unknown : S extends {
    readonly items: infer Item;
} ? Described<Item> : unknown;

type Named<Name, S> = Name extends keyof Scalars ? Scalars[Name] : Name extends "array" ? ItemOf<S>[] : Name extends "object" ? ObjectOf<S> : unknown;

type ObjectOf<S> = S extends {
    readonly properties: infer Fields;
} ? Flat<{
    -readonly [Key in keyof Fields & RequiredOf<S>]: Described<Fields[Key]>;
} & {
    -readonly [Key in Exclude<keyof Fields, RequiredOf<S>>]?: Described<Fields[Key]>;
}> : Record<string, unknown>;

type RequiredOf<S> = S extends {
    readonly required: readonly (infer Key)[];
} ? string extends Key ? never : Key : never;

interface Scalars {
    string: string;
    number: number;
    integer: number;
    boolean: boolean;
    null: null;
}

type Schema<Output = unknown> = StandardSchema<Output> | (JsonSchema & {
    readonly "~standard"?: undefined;
});

interface SchemaIssue {
    readonly message: string;
    readonly path: readonly (string | number)[];
}

interface SchemaReader<Output = unknown> {
    readonly jsonSchema: JsonSchema;
    validate(value: unknown): Promise<Validation<Output>>;
}

interface StandardIssue {
    readonly message: string;
    readonly path?: readonly (PropertyKey | {
        readonly key: PropertyKey;
    })[] | undefined;
}

type StandardResult<Output> = {
    readonly value: Output;
    readonly issues?: undefined;
} | {
    readonly issues: readonly StandardIssue[];
};

interface StandardSchema<Output = unknown> {
    readonly "~standard": {
        readonly vendor: string;
        readonly validate: (value: unknown) => StandardResult<Output> | Promise<StandardResult<Output>>;
        readonly jsonSchema?: {
            readonly input: (options: {
                readonly target: "draft-2020-12";
            }) => JsonSchema;
        };
    };
}

type StructuredCompletion<Output> = Completion & {
    readonly object: Output;
};

interface StructuredOptions {
    readonly attempts?: number;
    readonly mode?: "auto" | "native" | "tool" | "prompt";
}

type Validation<Output> = {
    readonly value: Output;
    readonly issues?: undefined;
} | {
    readonly issues: readonly SchemaIssue[];
};

declare function parseJson(text: string): unknown;

declare function readSchema<const S extends Schema>(schema: S): SchemaReader<Infer<S>>;
declare function readSchema<Output>(schema: Schema<Output>): SchemaReader<Output>;

declare function structured<const S extends Schema>(schema: S, options?: StructuredOptions): Layer<StructuredCompletion<Infer<S>>>;
declare function structured<Output>(schema: Schema<Output>, options?: StructuredOptions): Layer<StructuredCompletion<Output>>;
