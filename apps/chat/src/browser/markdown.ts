import { Lexer, type MarkedToken, type Token, type Tokens } from "marked";
import { type Child, h } from "./dom.js";

// A reply is untrusted. Its elements are built from tokens and its words become text nodes, so there is no HTML to
// sanitise, and no element that could load anything.

/** A longer reply is shown as plain text: parsing it on every frame would freeze the page. */
const maxChars = 50_000;
const maxDepth = 24;

export function markdown(text: string): HTMLElement {
  try {
    if (text.length <= maxChars) return h("div.prose", ...render(Lexer.lex(text), 0));
  } catch {
    // Nested too deeply for the lexer. The words are still worth showing.
  }
  return h("div.prose", h("p.raw", text));
}

function render(tokens: Token[], depth: number): Child[] {
  // With no extensions, the lexer makes only its own tokens.
  return tokens.flatMap((token) => (depth > maxDepth ? token.raw : renderToken(token as MarkedToken, depth + 1)));
}

function renderToken(token: MarkedToken, depth: number): Child | Child[] {
  switch (token.type) {
    case "space":
    case "def":
      return [];
    case "text":
      return token.tokens ? render(token.tokens, depth) : decodeEntities(token.text);
    case "escape":
      return token.text;
    case "paragraph":
      return h("p", ...render(token.tokens, depth));
    case "heading":
      return h(`h${Math.min(token.depth + 1, 6)}`, ...render(token.tokens, depth));
    case "strong":
    case "em":
    case "del":
    case "blockquote":
      return h(token.type, ...render(token.tokens, depth));
    case "br":
    case "hr":
      return h(token.type);
    case "codespan":
      return h("code", token.text);
    case "code":
      return h("pre", h("code", token.text));
    case "list": {
      const list = h(token.ordered ? "ol" : "ul", ...token.items.map((item) => h("li", ...render(item.tokens, depth))));
      if (token.ordered) list.setAttribute("start", String(token.start));
      return list;
    }
    case "checkbox":
      return token.checked ? "☑ " : "☐ ";
    case "table":
      return table(token, depth);
    case "link":
      return link(token, render(token.tokens, depth));
    case "image":
      return h("span.unloaded", `Image not loaded: ${token.text} (${token.href})`);
    case "html":
      return h(token.block ? "p.raw" : "span", token.raw.trimEnd());
    default:
      return token.raw;
  }
}

function table({ header, rows }: Tokens.Table, depth: number): HTMLElement {
  const row = (tag: string, cells: Tokens.TableCell[]): HTMLElement =>
    h("tr", ...cells.map((cell) => h(`${tag}.${cell.align ?? "left"}`, ...render(cell.tokens, depth))));
  return h("table", h("thead", row("th", header)), h("tbody", ...rows.map((cells) => row("td", cells))));
}

/** The host stands beside the label, because a label can claim to lead anywhere. */
function link({ href, text }: Tokens.Link, label: Child[]): Child[] {
  const url = /^https?:\/\//i.test(href) && URL.canParse(href) ? new URL(href) : undefined;
  if (!url) return label;
  const anchor = Object.assign(h("a", ...label), {
    href: url.href,
    title: url.href,
    target: "_blank",
    rel: "noopener noreferrer nofollow",
  });
  const showsItsHost = text === href && href.startsWith(url.origin) && !url.username;
  return [anchor, !showsItsHost && h("small", ` (${url.host})`)];
}

/** The parser sees one entity at a time, never the text around it. */
function decodeEntities(text: string): string {
  return text.replace(
    /&#?\w{1,32};/g,
    (entity) => new DOMParser().parseFromString(`<body>${entity}`, "text/html").body.textContent ?? entity,
  );
}
