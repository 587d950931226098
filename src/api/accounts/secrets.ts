import { createHash, randomBytes, scrypt, timingSafeEqual } from "node:crypto";
import { FairQueue } from "../shared/fair-queue.js";

/** A token or an API key. The prefix tells them apart, for us and for secret scanners. */
export function newSecret(prefix: "fcs" | "fck"): string {
  return `${prefix}_${randomBytes(32).toString("base64url")}`;
}

/** Enough for a secret of 256 random bits, which needs no slow hash. */
export function digest(text: string): string {
  return createHash("sha256").update(text).digest("base64url");
}

// N, r and p. This takes 16 MB a hash.
const COST = [2 ** 14, 8, 5];

// Hashes run in Node's thread pool, which name lookups and files need too. They get half of it.
const THREADS = Math.max(1, Math.floor((Number(process.env.UV_THREADPOOL_SIZE) || 4) / 2));
const hashing = new FairQueue({ total: THREADS, perCaller: THREADS });

function derive(password: string, salt: string, [N, r, p]: readonly number[]): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(password, salt, 32, { N, r, p }, (error, key) => {
      if (error) reject(error);
      else resolve(key);
    });
  });
}

/** The hash names its own cost, so that a later release can raise it. Callers take turns by their address. */
export async function hashPassword(address: string, password: string): Promise<string> {
  const salt = randomBytes(16).toString("base64url");
  const key = await hashing.run(address, 1, () => derive(password, salt, COST));
  return ["scrypt", COST.join(), salt, key.toString("base64url")].join("$");
}

/** With no hash it takes as long and says no, so that timing does not tell which emails have accounts. */
export async function verifyPassword(address: string, password: string, hash = ""): Promise<boolean> {
  const [, cost, salt = "", key = ""] = hash.split("$");
  const actual = await hashing.run(address, 1, () =>
    derive(password, salt, cost?.split(",").map(Number) ?? COST),
  );
  const expected = Buffer.from(key, "base64url");
  return expected.length === actual.length && timingSafeEqual(expected, actual);
}
