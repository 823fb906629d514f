/** Judges a URL as a browser would parse it. `isLink` says that the text is certainly meant as one. */
export type UrlPolicy = (written: string, isLink: boolean) => boolean;

/** Schemes that fetch, run or launch something, so that `scheme:x` is a URL even in prose. */
export const activeSchemes = "https?|ftp|wss?|file|blob|javascript|vbscript|mailto|tel|sms";

const isActiveScheme = new RegExp(`^(?:${activeSchemes}|data):$`);
const anyScheme = /^[a-z][a-z\d+.-]*:/i;
const ownHost = "relative.invalid";
const entity = /&#(?:x([\da-f]+)|(\d+));?|&([a-z]{2,8});/gi;
// Only those that can change which host or path is meant.
const namedEntities = new Map(
  Object.entries({
    amp: "&",
    apos: "'",
    quot: '"',
    lt: "<",
    gt: ">",
    sol: "/",
    bsol: "\\",
    colon: ":",
    period: ".",
    commat: "@",
    num: "#",
    quest: "?",
    percnt: "%",
    plus: "+",
    lpar: "(",
    rpar: ")",
    tab: "\t",
    newline: "\n",
  }),
);

export function decodeEntities(text: string): string {
  return text.replace(entity, (whole, hex?: string, decimal?: string, name?: string) => {
    if (name) return namedEntities.get(name.toLowerCase()) ?? whole;
    const code = hex ? Number.parseInt(hex, 16) : Number(decimal);
    return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : "\ufffd";
  });
}

export function parseUrl(text: string, base?: string): URL | undefined {
  try {
    return new URL(text, base);
  } catch {
    return undefined;
  }
}

/** Renderers disagree about entities and backslashes, so a URL must be allowed however it is read. */
function readingsOf(written: string): Set<string> {
  const readings = [written, decodeEntities(written), decodeEntities(written.replace(/\\([!-/:-@[-`{-~])/g, "$1"))];
  return new Set([...readings, ...readings.map((reading) => reading.replaceAll("\\", "%5C"))]);
}

function matcherOf(entry: string): (url: URL) => boolean {
  if (/^[a-z][a-z\d+-]*:$/i.test(entry)) return (url) => url.protocol === entry.toLowerCase();
  const hasScheme = entry.includes("://");
  const rest = entry.replace(/^(.*?:\/\/)?\*\./, "$1");
  const allowed = parseUrl(hasScheme ? rest : `https://${rest}`);
  if (!allowed?.host || allowed.username || allowed.password || allowed.search || allowed.hash || rest.includes("*")) {
    throw new TypeError(
      'allowedUrls: each entry must be a host ("example.com", "*.example.com"), a prefix with no query or ' +
        'credentials ("https://example.com/docs") or a scheme ("mailto:").',
    );
  }
  const schemes = hasScheme ? [allowed.protocol] : ["https:", "http:"];
  const folder = allowed.pathname.replace(/\/?$/, "/");
  return (url) =>
    schemes.includes(url.protocol) &&
    (rest === entry ? url.host === allowed.host : url.host.endsWith(`.${allowed.host}`)) &&
    `${url.pathname}/`.startsWith(folder) &&
    // Some servers decode a slash before they resolve `..`.
    (folder === "/" || !/(?:\.|%2e){2}(?:%2f|%5c|;)/i.test(url.pathname));
}

export function urlPolicy(entries: readonly string[]): UrlPolicy {
  const matchers = entries.map(matcherOf);
  function isAllowed(reading: string, isLink: boolean): boolean {
    const text = reading.replace(/[\t\n\r]/g, "").replace(/^[\0- ]+/, "");
    const scheme = anyScheme.exec(text)?.[0] ?? "";
    const rest = text.slice(scheme.length);
    const hasHost = /^[/\\]{2}/.test(rest);
    if ((!scheme && !hasHost) || /^[/\\]*$/.test(rest)) return true;
    if (!isLink && !hasHost && !isActiveScheme.test(scheme.toLowerCase())) return true;
    const url = parseUrl(text, scheme ? undefined : `https://${ownHost}`);
    return url !== undefined && !url.username && !url.password && matchers.some((matches) => matches(url));
  }
  return (written, isLink) => [...readingsOf(written)].every((reading) => isAllowed(reading, isLink));
}
