const literalStart = /["\d-]/g;
const number = /-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y;

/**
 * Rewrites the strings, keys and numbers of JSON text, and keeps it valid. What `rewrite` leaves alone stays byte for
 * byte; a number that it changes becomes a string. `key` is the key that the value stands under, and `outerKey` that
 * of the object around it. Any depth takes one pass. Text that is not JSON is rewritten whole.
 */
export function rewriteJsonText(
  json: string,
  rewrite: (text: string, key: string | undefined, outerKey?: string) => string,
): string {
  if (!isJson(json)) return rewrite(json, undefined);
  let result = "";
  let copied = 0;
  let key: string | undefined;
  const outerKeys: (string | undefined)[] = [];
  for (let read = 0, start = nextLiteral(json, 0); start >= 0; ) {
    for (; read < start; read++) {
      if (json[read] === "{") outerKeys.push(key);
      else if (json[read] === "}") key = outerKeys.pop();
    }
    const isString = json[start] === '"';
    const end = isString ? stringEnd(json, start) : numberEnd(json, start);
    const text: string = isString ? JSON.parse(json.slice(start, end)) : json.slice(start, end);
    const next = nextLiteral(json, end);
    const isKey = isString && json.slice(end, next < 0 ? undefined : next).includes(":");
    const rewritten = isKey ? rewrite(text, undefined) : rewrite(text, key, outerKeys.at(-1));
    if (isKey) key = text;
    if (rewritten !== text) {
      result += json.slice(copied, start) + JSON.stringify(rewritten);
      copied = end;
    }
    read = end;
    start = next;
  }
  return result + json.slice(copied);
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function nextLiteral(json: string, from: number): number {
  literalStart.lastIndex = from;
  return literalStart.exec(json)?.index ?? -1;
}

function numberEnd(json: string, start: number): number {
  number.lastIndex = start;
  number.test(json);
  return number.lastIndex;
}

function stringEnd(json: string, start: number): number {
  let at = start + 1;
  while (json[at] !== '"') at += json[at] === "\\" ? 2 : 1;
  return at + 1;
}
