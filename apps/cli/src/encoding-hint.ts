const undecodable = /(is not UTF-8 text\. Save the file as UTF-8\.)( Or name its encoding, .* option\.)?$/;

/** The packages that read files know nothing of flags, so their advice is put in the command line's terms. */
export function withEncodingHint(message: string): string {
  return message.replace(undecodable, "$1 Or name its encoding, as in --encoding windows-1252.");
}
