import fc from "fast-check";
import { expect, it } from "vitest";
import { utf8Reader } from "./utf8.js";

it("reads any bytes, cut anywhere, as one decoder reads them whole", () => {
  const character = fc
    .constantFrom("a", "\n", "é", "语", "😀", "\ufeff")
    .map((text) => [...new TextEncoder().encode(text)]);
  const stray = fc.constantFrom([0x80], [0xc3], [0xe8, 0xaf], [0xf0, 0x9f], [0xff]);
  const bodies = fc.array(fc.oneof(character, character, stray)).map((pieces) => Uint8Array.from(pieces.flat()));
  fc.assert(
    fc.property(bodies, fc.array(fc.nat(5)), (body, sizes) => {
      const reader = utf8Reader();
      let text = "";
      let at = 0;
      for (const size of [...sizes, body.length]) {
        text += reader.read(body.subarray(at, at + size));
        at += size;
      }
      expect(text + reader.end()).toBe(new TextDecoder().decode(body));
    }),
    { seed: 9, numRuns: 2_000 },
  );
});
