// GGUF version 3, the file format of llama.cpp's models. All numbers are little-endian.

/** A metadata value, tagged with its type. */
type Value = Buffer;

/** 32-bit floats, row by row. A vector has one row. */
export interface Tensor {
  readonly name: string;
  readonly rows: number;
  readonly columns: number;
  readonly data: Float32Array;
}

const typeCodes = { uint32: 4, int32: 5, float32: 6, boolean: 7, string: 8, array: 9 } as const;
const float32Tensor = 0;
const alignment = 32;

const uint32 = (value: number): Buffer => Buffer.from(Uint32Array.of(value).buffer);
const uint64 = (value: number): Buffer => Buffer.from(BigUint64Array.of(BigInt(value)).buffer);
const float32 = (value: number): Buffer => Buffer.from(Float32Array.of(value).buffer);
const string = (text: string): Buffer => Buffer.concat([uint64(Buffer.byteLength(text)), Buffer.from(text)]);
const tagged = (type: keyof typeof typeCodes, bytes: Buffer): Value => Buffer.concat([uint32(typeCodes[type]), bytes]);
const list = (type: keyof typeof typeCodes, items: readonly Buffer[]): Value =>
  tagged("array", Buffer.concat([uint32(typeCodes[type]), uint64(items.length), ...items]));
const padded = (bytes: Buffer): Buffer => Buffer.concat([bytes], Math.ceil(bytes.length / alignment) * alignment);

export const value = {
  count: (count: number): Value => tagged("uint32", uint32(count)),
  float: (number: number): Value => tagged("float32", float32(number)),
  flag: (isOn: boolean): Value => tagged("boolean", Buffer.of(Number(isOn))),
  text: (text: string): Value => tagged("string", string(text)),
  texts: (texts: readonly string[]): Value => list("string", texts.map(string)),
  floats: (numbers: readonly number[]): Value => list("float32", numbers.map(float32)),
  codes: (codes: readonly number[]): Value => list("int32", codes.map(uint32)),
};

export function ggufFile(metadata: Readonly<Record<string, Value>>, tensors: readonly Tensor[]): Buffer {
  const entries = Object.entries(metadata);
  const header = [Buffer.from("GGUF"), uint32(3), uint64(tensors.length), uint64(entries.length)];
  for (const [key, entry] of entries) header.push(string(key), entry);

  const contents: Buffer[] = [];
  let offset = 0;
  for (const { name, rows, columns, data } of tensors) {
    const shape = rows === 1 ? [columns] : [columns, rows];
    header.push(string(name), uint32(shape.length), ...shape.map(uint64), uint32(float32Tensor), uint64(offset));
    const bytes = padded(Buffer.from(data.buffer));
    contents.push(bytes);
    offset += bytes.length;
  }
  return Buffer.concat([padded(Buffer.concat(header)), ...contents]);
}
