import { createHash, randomBytes, scrypt, timingSafeEqual } from "node:crypto";

/** A token or an API key. The prefix tells them apart, for us and for secret scanners. */
export function newSecret(prefix: "fcs" | "fck"): string {
  return `${prefix}_${randomBytes(32).toString("base64url")}`;
}

/** Enough for a secret of 256 random bits, which needs no slow hash. */
export function digest(text: string): string {
  return createHash("sha256").update(text).digest("base64url");
}

// N, r and p. This takes 16 MB a hash, so that Node's four threads together stay small.
const COST = [2 ** 14, 8, 5];

function derive(password: string, salt: string, [N, r, p]: readonly number[]): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(password, salt, 32, { N, r, p }, (error, key) => {
      if (error) reject(error);
      else resolve(key);
    });
  });
}

/** The hash names its own cost, so that a later release can raise it. */
export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString("base64url");
  return ["scrypt", COST.join(), salt, (await derive(password, salt, COST)).toString("base64url")].join("$");
}

/** With no hash it takes as long and says no, so that timing does not tell which emails have accounts. */
export async function verifyPassword(password: string, hash = ""): Promise<boolean> {
  const [, cost, salt = "", key = ""] = hash.split("$");
  const actual = await derive(password, salt, cost?.split(",").map(Number) ?? COST);
  const expected = Buffer.from(key, "base64url");
  return expected.length === actual.length && timingSafeEqual(expected, actual);
}
