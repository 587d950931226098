import rateLimit from "@fastify/rate-limit";
import type { FastifyRequest } from "fastify";
import { BlockList, isIP, isIPv6 } from "node:net";

/** Some proxies write `192.0.2.1:5000` or `[2001:db8::1]:5000` into `X-Forwarded-For`. */
function bareAddress(text = ""): string | undefined {
  const [, ipv6, ipv4] = /^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/.exec(text) ?? [];
  const address = (ipv6 ?? ipv4 ?? text).replace(/%.*/, "");
  return isIP(address) ? address : undefined;
}

const familyOf = (address: string): "ipv4" | "ipv6" => (isIPv6(address) ? "ipv6" : "ipv4");

/** For Fastify's `trustProxy`, whose own lists do not know a proxy that comes with its port. */
export function trustsProxies(ranges: readonly string[]): (hop: string) => boolean {
  const trusted = new BlockList();
  for (const [address = "", bits] of ranges.map((range) => range.split("/"))) {
    if (bits === undefined) trusted.addAddress(address, familyOf(address));
    else trusted.addSubnet(address, Number(bits), familyOf(address));
  }
  return (hop) => {
    const address = bareAddress(hop);
    return address !== undefined && trusted.check(address, familyOf(address));
  };
}

/** What every limit knows a client by: its IPv4 address, or its IPv6 /64, all of which one subscriber can use. */
export function clientAddress({ ip }: FastifyRequest): string {
  const address = bareAddress(ip);
  return address === undefined ? "unknown" : rateLimit.normalizeIP(address, 64);
}
