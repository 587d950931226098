import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { StartError } from "../start-error.js";

// By hand, because `URL` refuses libpq's form for a socket, `postgresql://user@/name?host=/folder`.
function split(url: string): [base: string, parameters: URLSearchParams] {
  const [base = "", ...query] = url.split("?");
  return [base, new URLSearchParams(query.join("?"))];
}

export function parameterOf(url: string, name: string): string | undefined {
  return split(url)[1].get(name) || undefined;
}

/** The URL with these parameters. An undefined one is removed. */
function withParameters(url: string, changes: Record<string, string | undefined>): string {
  const [base, parameters] = split(url);
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined) parameters.delete(name);
    else parameters.set(name, value);
  }
  return `${base}?${parameters.toString()}`;
}

/** The URL whose connections start with these settings, after any that it has. */
export function withSettings(url: string, settings: ReadonlyMap<string, string>): string {
  const added = [...settings].map(([name, value]) => `-c ${name}=${value.replace(/[\s\\]/g, "\\$&")}`);
  const given = parameterOf(url, "options") ?? process.env.PGOPTIONS ?? "";
  return withParameters(url, { options: [given, ...added].join(" ").trim() });
}

/** Where the URL leads, with pg's defaults for what it leaves out. */
export function targetOf(url: string): { host: string; database: string } {
  const { host, database = "" } = new pg.Client(
    withParameters(url, { sslmode: "disable", sslrootcert: undefined }),
  );
  return { host, database };
}

function rootCertificateOf(url: string): string | undefined {
  const usual = join(homedir(), ".postgresql", "root.crt");
  const named = parameterOf(url, "sslrootcert") ?? process.env.PGSSLROOTCERT;
  return named || (existsSync(usual) ? usual : undefined);
}

/**
 * The URLs for pg to try in turn, so that `sslmode` means what it does to libpq. Left to itself, pg verifies the
 * certificate in every mode, and never falls back.
 */
export function urlsToTry(url: string): string[] {
  // pg's own way to ask for TLS.
  if (parameterOf(url, "ssl") && !parameterOf(url, "sslmode")) return [url];
  const root = rootCertificateOf(url);
  const rootFile = root === "system" ? undefined : root;
  const using = (sslmode: string): string =>
    withParameters(url, {
      sslmode,
      sslrootcert: sslmode === "disable" ? undefined : rootFile,
      uselibpqcompat: "true",
    });
  if (targetOf(url).host.startsWith("/")) return [using("disable")];
  const mode = parameterOf(url, "sslmode") ?? (process.env.PGSSLMODE || "prefer");
  // Anybody can get a certificate from a public authority, so without a root of one's own the name must match too.
  if (root === "system" && mode !== "disable") return [using("verify-full")];
  switch (mode) {
    case "allow":
      return [using("disable"), using("require")];
    case "prefer":
      return [using("require"), using("disable")];
    case "verify-ca":
      return [using(rootFile ? mode : "verify-full")];
    case "no-verify":
      return [using("prefer")];
    case "disable":
    case "require":
    case "verify-full":
      return [using(mode)];
    default:
      throw new StartError(
        "DATABASE_URL cannot be used: its sslmode must be disable, allow, prefer, require, verify-ca or verify-full.",
      );
  }
}
