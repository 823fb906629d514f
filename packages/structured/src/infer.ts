/** The type of a valid value: a Standard Schema's output, or what a literal JSON Schema describes. */
export type Infer<S> = S extends { readonly "~standard": { readonly validate: (value: never) => infer Result } }
  ? Extract<Awaited<Result>, { readonly value: unknown }>["value"]
  : Described<S>;

type Described<S> = S extends { readonly const: infer Value }
  ? Value
  : S extends { readonly enum: readonly (infer Value)[] }
    ? Value
    : S extends { readonly type: infer Name }
      ? Named<Name extends readonly unknown[] ? Name[number] : Name, S>
      : S extends { readonly anyOf: readonly (infer Branch)[] } | { readonly oneOf: readonly (infer Branch)[] }
        ? Described<Branch>
        : unknown;

interface Scalars {
  string: string;
  number: number;
  integer: number;
  boolean: boolean;
  null: null;
}

type Named<Name, S> = Name extends keyof Scalars
  ? Scalars[Name]
  : Name extends "array"
    ? ItemOf<S>[]
    : Name extends "object"
      ? ObjectOf<S>
      : unknown;

type ItemOf<S> = S extends { readonly prefixItems: unknown }
  ? unknown
  : S extends { readonly items: infer Item }
    ? Described<Item>
    : unknown;

type RequiredOf<S> = S extends { readonly required: readonly (infer Key)[] }
  ? string extends Key
    ? never
    : Key
  : never;

type ObjectOf<S> = S extends { readonly properties: infer Fields }
  ? Flat<
      { -readonly [Key in keyof Fields & RequiredOf<S>]: Described<Fields[Key]> } & {
        -readonly [Key in Exclude<keyof Fields, RequiredOf<S>>]?: Described<Fields[Key]>;
      }
    >
  : Record<string, unknown>;

type Flat<T> = { [Key in keyof T]: T[Key] };
