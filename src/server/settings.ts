import { isIP } from "node:net";
import { resolve } from "node:path";
import { readBannedWords } from "../api/reviews/banned-words-file.js";
import type { BannedWords } from "../api/reviews/banned-words.js";
import { StartError } from "./start-error.js";

export interface Settings {
  readonly port: number;
  readonly host: string;
  readonly databaseUrl: string | undefined;
  readonly poolSize: number;
  readonly dataDir: string;
  readonly corsOrigins: readonly string[];
  readonly rateLimit: number;
  /** The addresses of the proxies whose `X-Forwarded-For` is believed. */
  readonly trustedProxies: readonly string[];
  readonly bannedWords: BannedWords | undefined;
  readonly logLevel: string;
}

function check<T>(value: T, valid: boolean, expected: string): T {
  if (!valid) throw new Error(`it must be ${expected}`);
  return value;
}

const integer =
  (min: number, max: number) =>
  (text: string): number =>
    check(
      Number(text),
      /^\d+$/.test(text) && Number(text) >= min && Number(text) <= max,
      `a whole number from ${min} to ${max}`,
    );

const listOf =
  (item: (text: string) => string) =>
  (text: string): string[] =>
    text
      .split(/[\s,]+/)
      .filter(Boolean)
      .map(item);

function origin(text: string): string {
  if (text === "*") return text;
  const url = URL.parse(text);
  const valid = /^https?:$/.test(url?.protocol ?? "") && url?.href === `${url?.origin ?? ""}/`;
  return check(url?.origin ?? "", valid, "* or a list of origins such as https://app.example.org");
}

function proxy(text: string): string {
  const [address = "", bits, ...rest] = text.split("/");
  const width = isIP(address) === 4 ? 32 : 128;
  const valid =
    isIP(address) > 0 &&
    rest.length === 0 &&
    (bits === undefined || (/^[1-9]\d*$/.test(bits) && Number(bits) <= width));
  return check(text, valid, "a list of addresses or ranges such as 10.0.0.0/8");
}

function databaseUrl(text: string): string {
  // A URL for a socket may have a user and no host, which `URL` refuses.
  const url = URL.parse(text.replace("@/", "@localhost/"));
  const valid = /^postgres(?:ql)?:$/.test(url?.protocol ?? "") && (url?.pathname.length ?? 0) > 1;
  return check(text, valid, "a URL such as postgresql://user:password@host:5432/database");
}

const LOG_LEVELS = ["fatal", "error", "warn", "info", "debug", "trace", "silent"];

/** Reads the settings. An empty one counts as unset. No message repeats a value, which may hold a password. */
export function readSettings(environment: NodeJS.ProcessEnv = process.env): Settings {
  const read = <T>(name: string, parse: (text: string) => T): T | undefined => {
    const text = environment[name]?.trim();
    try {
      return text ? parse(text) : undefined;
    } catch (cause) {
      throw new StartError(`${name} cannot be used: ${(cause as Error).message}.`, { cause });
    }
  };
  return {
    port: read("PORT", integer(0, 65535)) ?? 4000,
    host:
      read("HOST", (text) =>
        check(text, isIP(text) > 0 || /^[\w.-]+$/.test(text), "an address or a host name"),
      ) ?? "127.0.0.1",
    databaseUrl: read("DATABASE_URL", databaseUrl),
    poolSize: read("DATABASE_POOL_SIZE", integer(2, 1000)) ?? 10,
    dataDir: resolve(read("DATA_DIR", String) ?? ".data"),
    corsOrigins: read("CORS_ORIGINS", listOf(origin)) ?? [],
    rateLimit: read("RATE_LIMIT", integer(0, 1_000_000_000)) ?? 6000,
    trustedProxies: read("TRUSTED_PROXIES", listOf(proxy)) ?? [],
    bannedWords: read("BANNED_WORDS_FILE", readBannedWords),
    logLevel:
      read("LOG_LEVEL", (text) =>
        check(text.toLowerCase(), LOG_LEVELS.includes(text.toLowerCase()), `one of ${LOG_LEVELS.join(", ")}`),
      ) ?? "info",
  };
}
