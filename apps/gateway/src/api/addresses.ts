import { BlockList, isIP } from "node:net";

export type AddressTest = (address: string) => boolean;

function parseRange(range: string): { base: string; bits: number; family: "ipv4" | "ipv6" } | undefined {
  const [, base = "", prefix] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(range) ?? [];
  const version = isIP(base);
  const width = version === 4 ? 32 : 128;
  const bits = prefix === undefined ? width : Number(prefix);
  return version === 0 || bits > width ? undefined : { base, bits, family: version === 4 ? "ipv4" : "ipv6" };
}

/** Whether the text is an IPv4 or IPv6 address, alone or as a CIDR range. */
export function isAddressRange(range: string): boolean {
  return parseRange(range) !== undefined;
}

/** A range that cannot be read holds no address. */
export function addressTest(ranges: readonly string[]): AddressTest {
  if (ranges.length === 0) return () => false;
  const list = new BlockList();
  for (const range of ranges.map(parseRange)) if (range) list.addSubnet(range.base, range.bits, range.family);
  return (address) => {
    const version = isIP(address);
    return version !== 0 && list.check(address, version === 4 ? "ipv4" : "ipv6");
  };
}

const mostHops = 16;

/**
 * Who is calling. Each proxy appends the address that it saw, so the header is read from the right and only as far as
 * trusted proxies wrote it. A hop that is no address gives "unknown", which no allow list holds.
 */
export function clientAddress(
  peer: string | undefined,
  forwardedFor: string | undefined,
  isProxy: AddressTest,
): string {
  let address = withoutMapping(peer ?? "unknown");
  if (!forwardedFor) return address;
  for (const hop of forwardedFor.split(",").slice(-mostHops).reverse()) {
    if (!isProxy(address)) break;
    address = withoutMapping(withoutPort(hop.trim()));
    if (isIP(address) === 0) return "unknown";
  }
  return address;
}

function withoutMapping(address: string): string {
  return address.startsWith("::ffff:") && address.includes(".") ? address.slice("::ffff:".length) : address;
}

function withoutPort(hop: string): string {
  const [, bracketed, dotted] = /^(?:\[([^\]]+)\](?::\d+)?|([\d.]+):\d+)$/.exec(hop) ?? [];
  return bracketed ?? dotted ?? hop;
}
