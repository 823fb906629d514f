// A one-layer llama model whose weights are computed, not trained, so that it says what `script.ts` lists.
//
// A token's embedding sets one channel of its own and one channel that is always on. One attention head finds the
// trigger of highest rank in the prompt, and turns on that trigger's channel. The output layer then prefers, in this
// order: the token that follows the last one in its reply, the first token of the trigger's reply, and the greeting.
import { ggufFile, type Tensor, value } from "./gguf.js";
import { byteToken, chatTemplate, greeting, replies, turnEnd, turnStart } from "./script.js";

/** The length of the model's embeddings. */
const width = 448;
const headWidth = 64;
const feedForwardWidth = 32;
const alwaysOn = width - 1;
const triggers = Object.keys(replies);
const firstTriggerChannel = alwaysOn - triggers.length;

const tokenTypes = { normal: 1, unknown: 2, control: 3, userDefined: 4, byte: 6 } as const;
const preference = { next: 8, triggered: 4, greeting: 2, closing: 1 } as const;

/** Token types by spelling, in the order of their ids. */
type Vocabulary = Map<string, number>;

const spelt = (text: string): string => text.replaceAll(" ", "▁");

function vocabulary(): Vocabulary {
  const tokens: Vocabulary = new Map();
  const add = (texts: readonly string[], type: number): void => {
    for (const text of texts.map(spelt)) if (!tokens.has(text)) tokens.set(text, type);
  };
  add(["<unk>"], tokenTypes.unknown);
  add(["<s>", turnEnd, turnStart], tokenTypes.control);
  add(
    Array.from({ length: 256 }, (_, byte) => byteToken(byte)),
    tokenTypes.byte,
  );
  // The tokenizer finds these anywhere in a text. All else in a prompt is read byte by byte.
  add([...triggers, "<think>"], tokenTypes.userDefined);
  add([" ", ...greeting, ...Object.values(replies).flat()], tokenTypes.normal);
  if (tokens.size > firstTriggerChannel) throw new Error("The tiny model has more tokens than channels. Widen it.");
  return tokens;
}

function tensor(name: string, rows: number, columns: number, fill = 0): Tensor {
  return { name: `${name}.weight`, rows, columns, data: new Float32Array(rows * columns).fill(fill) };
}

function set({ data, columns }: Tensor, row: number, column: number, weight: number): void {
  data[row * columns + column] = weight;
}

function attention(idOf: (text: string) => number): Tensor[] {
  const square = (name: string): Tensor => tensor(`blk.0.attn_${name}`, width, width);
  const [query, key, found, output] = [square("q"), square("k"), square("v"), square("output")];
  // Normalising an embedding with two channels on multiplies each by the inverse of this.
  const unit = Math.sqrt(2 / width);
  // Rotary encoding turns a head's last pair of dimensions least, so there a trigger's position does not matter.
  const steady = headWidth - 2;
  set(query, steady, alwaysOn, Math.sqrt(headWidth) * unit);
  for (const [rank, trigger] of triggers.entries()) {
    set(key, steady, idOf(trigger), 20 * (rank + 1) * unit);
    set(found, rank, idOf(trigger), unit);
    set(output, firstTriggerChannel + rank, rank, 1);
  }
  return [query, key, found, output];
}

function outputLayer(size: number, idOf: (text: string) => number): Tensor {
  const output = tensor("output", size, width);
  function teach(reply: readonly string[], startChannel: number, startWeight: number): void {
    let [channel, weight] = [startChannel, startWeight];
    for (const token of reply) {
      set(output, idOf(token), channel, weight);
      [channel, weight] = [idOf(token), preference.next];
    }
  }
  teach(greeting, alwaysOn, preference.greeting);
  for (const [rank, reply] of Object.values(replies).entries()) {
    teach(reply, firstTriggerChannel + rank, preference.triggered);
  }
  // Where a grammar forbids the scripted reply, this ends each string and object at once.
  for (const closer of Buffer.from('"}]')) set(output, idOf(byteToken(closer)), alwaysOn, preference.closing);
  return output;
}

/** The model as a GGUF file of about 5 MB. */
export function tinyModel(): Buffer {
  const tokens = vocabulary();
  const spellings = [...tokens.keys()];
  const idOf = (text: string): number => spellings.indexOf(spelt(text));
  const embedding = tensor("token_embd", tokens.size, width);
  for (const id of spellings.keys()) {
    set(embedding, id, id, 1);
    set(embedding, id, alwaysOn, 1);
  }
  const heads = value.count(width / headWidth);
  const metadata = {
    "general.architecture": value.text("llama"),
    "general.name": value.text("tiny"),
    "llama.block_count": value.count(1),
    "llama.context_length": value.count(32_768),
    "llama.embedding_length": value.count(width),
    "llama.feed_forward_length": value.count(feedForwardWidth),
    "llama.attention.head_count": heads,
    "llama.attention.head_count_kv": heads,
    "llama.attention.layer_norm_rms_epsilon": value.float(1e-8),
    "llama.rope.dimension_count": value.count(headWidth),
    "llama.rope.freq_base": value.float(1e9),
    "tokenizer.chat_template": value.text(chatTemplate),
    "tokenizer.ggml.model": value.text("llama"),
    "tokenizer.ggml.tokens": value.texts(spellings),
    "tokenizer.ggml.token_type": value.codes([...tokens.values()]),
    "tokenizer.ggml.scores": value.floats(spellings.map(() => 0)),
    "tokenizer.ggml.unknown_token_id": value.count(idOf("<unk>")),
    "tokenizer.ggml.bos_token_id": value.count(idOf("<s>")),
    "tokenizer.ggml.eos_token_id": value.count(idOf(turnEnd)),
    "tokenizer.ggml.add_bos_token": value.flag(false),
    "tokenizer.ggml.add_space_prefix": value.flag(false),
  };
  return ggufFile(metadata, [
    embedding,
    ...attention(idOf),
    outputLayer(tokens.size, idOf),
    ...["blk.0.attn_norm", "blk.0.ffn_norm", "output_norm"].map((name) => tensor(name, 1, width, 1)),
    // The feed-forward block must be there, and does nothing.
    tensor("blk.0.ffn_gate", feedForwardWidth, width),
    tensor("blk.0.ffn_up", feedForwardWidth, width),
    tensor("blk.0.ffn_down", width, feedForwardWidth),
  ]);
}
