import type { MediaPart, Part } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { type Context, type Emitter, Tag, toValue, Value } from "liquidjs";

/** A message's images, by the mark that holds each one's place in its text. No value can guess a mark. */
type Images = Map<string, MediaPart>;

const imagesByRender = new WeakMap<object, Images>();
const marks = /(\0[\da-f-]{36}\0)/;
const imageUrl = /^(?:https:\/\/\S+$|data:image\/[\w.+-]+[;,].)/i;

function imageOf(value: unknown): MediaPart {
  const given = value instanceof URL ? value.href : value;
  const { url, mediaType } = isRecord(given) ? given : { url: given, mediaType: undefined };
  if (typeof url !== "string" || !imageUrl.test(url) || (mediaType !== undefined && typeof mediaType !== "string")) {
    throw new TypeError('an image must be an https URL, a "data:image/…" URL, or { url, mediaType } with one of them');
  }
  const isPart = isRecord(given) && given.type === "image";
  return { ...(isPart && given), type: "image", url, ...(mediaType && { mediaType }) };
}

/** `{% image photo %}` */
export class ImageTag extends Tag {
  readonly #value = new Value(this.tokenizer.readFilteredValue(), this.liquid);

  *render(scope: Context, emitter: Emitter): Generator<unknown, void, unknown> {
    const image = imageOf(toValue(yield this.#value.value(scope, false)));
    const mark = `\0${crypto.randomUUID()}\0`;
    imagesByRender.set(scope.globals, (imagesByRender.get(scope.globals) ?? new Map()).set(mark, image));
    emitter.write(mark);
  }

  *arguments(): Generator<Value> {
    yield this.#value;
  }
}

/** Puts the images of a finished render in their places. With none, the text is returned as it is. */
export function withImages(text: string, scope: Context): string | Part[] {
  const images = imagesByRender.get(scope.globals);
  if (!images) return text;
  const pieces = text.split(marks).filter((piece) => piece.trim() !== "");
  if (new Set(pieces.filter((piece) => images.has(piece))).size < images.size) {
    throw new TypeError("an image was captured, and then changed or left out");
  }
  return pieces.map((piece) => images.get(piece) ?? { type: "text", text: piece });
}
