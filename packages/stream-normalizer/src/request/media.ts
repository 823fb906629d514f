import type { MediaPart } from "@llayer/core";

/** An image or file: inline, or at an address. */
export type Media = { readonly mediaType: string | undefined } & (
  | { readonly base64: string; readonly url?: undefined }
  | { readonly base64?: undefined; readonly url: string }
);

const typeByExtension = new Map(
  Object.entries({
    png: "image/png",
    jpg: "image/jpeg",
    jpeg: "image/jpeg",
    gif: "image/gif",
    webp: "image/webp",
    pdf: "application/pdf",
    txt: "text/plain",
    md: "text/markdown",
    csv: "text/csv",
    html: "text/html",
    mp3: "audio/mpeg",
    wav: "audio/wav",
    mp4: "video/mp4",
  }),
);

/** The media type is the part's own, or else what its URL shows. Nothing is fetched. */
export function readMedia({ url, mediaType }: MediaPart): Media {
  const inline = /^data:([^,]{0,256}),/i.exec(url);
  if (!inline) {
    const extension = /\.(\w{1,5})$/.exec(url.split(/[?#]/, 1)[0] ?? "")?.[1] ?? "";
    return { url, mediaType: mediaType ?? typeByExtension.get(extension.toLowerCase()) };
  }
  const [type, ...parameters] = (inline[1] ?? "").toLowerCase().split(";");
  const payload = url.slice(inline[0].length);
  const base64 = parameters.includes("base64") ? payload.replace(/\s/g, "") : btoa(percentDecoded(payload));
  return { base64, mediaType: mediaType ?? (type || undefined) };
}

/** One character for each byte, as `btoa` wants. */
function percentDecoded(payload: string): string {
  return payload
    .replace(/[\u0080-\uffff]+/g, encodeURIComponent)
    .replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}
