import { expect, it } from "vitest";
import { addressTest, clientAddress, isAddressRange } from "./addresses.js";

it("holds addresses to ranges of both families", () => {
  const allows = addressTest(["192.0.2.0/25", "2001:db8::/48", "198.51.100.7"]);
  const inside = ["192.0.2.127", "::ffff:192.0.2.1", "2001:DB8:0:1::5", "198.51.100.7"];
  expect([...inside, "192.0.2.128", "2001:db8:1::1", "198.51.100.8", "unknown", ""].filter(allows)).toEqual(inside);
});

it("takes no mistyped range for a wide one", () => {
  const mistyped = ["192.0.2.0/", "192.0.2.0/33", "::/129", "192.0.2", "192.0.2.0/-1", "example.com"];
  expect(mistyped.filter(isAddressRange)).toEqual([]);
  expect(addressTest(mistyped)("192.0.2.0")).toBe(false);
});

it.each([
  ["192.0.2.1", "198.51.100.1", "192.0.2.1"],
  ["::ffff:10.0.0.1", "203.0.113.9, 198.51.100.1:4711, 10.0.0.2", "198.51.100.1"],
  ["10.0.0.1", "[2001:db8::1]:443", "2001:db8::1"],
  ["10.0.0.1", "<b>", "unknown"],
  ["10.0.0.1", undefined, "10.0.0.1"],
])("believes X-Forwarded-For only as far as trusted proxies wrote it: %s, %s", (peer, header, expected) => {
  expect(clientAddress(peer, header, addressTest(["10.0.0.0/8"]))).toBe(expected);
});
