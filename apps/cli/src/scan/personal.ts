import { type Detection, type DetectOptions, detect } from "@llayer/pii";
import { type CuedText, cuedJson, identityOf } from "../documents/cued.js";
import { type Field, textOf } from "../documents/field.js";
import { jsonString } from "../documents/json.js";
import { valuesOf } from "../documents/values.js";

type Place = Pick<Detection, "type" | "start">;

/** Where in the file each piece of personal data begins. */
export async function personalDataIn(fields: Iterable<Field>, options: DetectOptions): Promise<Place[]> {
  const judged = new Map<string, Place[]>();
  const found: Place[] = [];
  for (const value of valuesOf(fields)) {
    const identity = identityOf(value);
    const places = judged.get(identity) ?? (await placesIn(value, options));
    judged.set(identity, places);
    for (const { type, start } of places) found.push({ type, start: value.place(start) });
  }
  return found;
}

async function placesIn({ key, text }: CuedText, options: DetectOptions): Promise<Place[]> {
  if (key === undefined) return detect(text, options);
  const json = cuedJson({ key, text });
  const opening = cuedJson({ key, text: "" }).length - '"}'.length;
  let read = opening;
  let offset = 0;
  return (await detect(json, options))
    .filter(({ start }) => start >= opening)
    .map(({ type, start }) => {
      offset += textOf({ source: `"${json.slice(read, start)}"`, spelling: jsonString }).length;
      read = start;
      return { type, start: offset };
    });
}
