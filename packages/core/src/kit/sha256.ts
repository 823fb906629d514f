// crypto.subtle is asynchronous, and alone would double the cost of a whole stack.
let digest: ((text: string) => string) | undefined;

/** The SHA-256 of a text's UTF-8, in hex. It uses the runtime's own where that is synchronous. */
export function sha256(text: string): string {
  digest ??= nativeSha256() ?? portableSha256;
  return digest(text);
}

function nativeSha256(): ((text: string) => string) | undefined {
  const crypto = globalThis.process?.getBuiltinModule?.("node:crypto");
  if (crypto?.hash) return (text) => crypto.hash("sha256", text, "hex");
  return crypto && ((text) => crypto.createHash("sha256").update(text).digest("hex"));
}

let constants: { initial: number[]; rounds: number[] } | undefined;

/** FIPS 180-4 defines them as the first 32 fractional bits of the roots of the first primes. */
function deriveConstants(): { initial: number[]; rounds: number[] } {
  const primes: number[] = [];
  for (let candidate = 2; primes.length < 64; candidate++) {
    if (primes.every((prime) => candidate % prime !== 0)) primes.push(candidate);
  }
  const fraction = (root: number): number => ((root % 1) * 2 ** 32) | 0;
  return { initial: primes.slice(0, 8).map(Math.sqrt).map(fraction), rounds: primes.map(Math.cbrt).map(fraction) };
}

const rotate = (word: number, bits: number): number => (word >>> bits) | (word << (32 - bits));

export function portableSha256(text: string): string {
  constants ??= deriveConstants();
  const bytes = new TextEncoder().encode(text);
  const padded = new Uint8Array(Math.ceil((bytes.length + 9) / 64) * 64);
  const message = new DataView(padded.buffer);
  padded.set(bytes);
  padded[bytes.length] = 0x80;
  message.setBigUint64(padded.length - 8, BigInt(bytes.length) * 8n);

  const schedule = new Int32Array(64);
  const word = (at: number): number => schedule[at] ?? 0;
  let state = constants.initial;
  for (let block = 0; block < padded.length; block += 64) {
    let [a = 0, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0, h = 0] = state;
    for (let round = 0; round < 64; round++) {
      if (round < 16) {
        schedule[round] = message.getInt32(block + round * 4);
      } else {
        const far = word(round - 15);
        const near = word(round - 2);
        const spread =
          (rotate(far, 7) ^ rotate(far, 18) ^ (far >>> 3)) + (rotate(near, 17) ^ rotate(near, 19) ^ (near >>> 10));
        schedule[round] = word(round - 16) + word(round - 7) + spread;
      }
      const choice = (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + ((e & f) ^ (~e & g));
      const majority = (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
      const mixed = h + choice + (constants.rounds[round] ?? 0) + word(round);
      [a, b, c, d, e, f, g, h] = [(mixed + majority) | 0, a, b, c, (d + mixed) | 0, e, f, g];
    }
    const before = state;
    state = [a, b, c, d, e, f, g, h].map((value, at) => (value + (before[at] ?? 0)) | 0);
  }
  return state.map((value) => (value >>> 0).toString(16).padStart(8, "0")).join("");
}
