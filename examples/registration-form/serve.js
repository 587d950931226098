// Starts the real API on a throwaway database, gives it one event, and serves the form.
import { build } from "esbuild";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { basename, extname, join } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";

const here = import.meta.dirname;
const site = createServer().listen(Number(process.env.PORT ?? 5173), "127.0.0.1");
await once(site, "listening");
const origin = `http://127.0.0.1:${site.address().port}`;

const folder = mkdtempSync(join(tmpdir(), "fullclean-example-"));
const server = spawn(process.execPath, [join(here, "../../dist/src/server/cli.js"), "serve"], {
  env: { PATH: process.env.PATH, PORT: "0", DATA_DIR: folder, CORS_ORIGINS: origin, LOG_LEVEL: "error" },
  stdio: ["ignore", "pipe", "inherit"],
});
server.on("exit", (code) => {
  rmSync(folder, { recursive: true });
  process.exit(code);
});
for (const event of ["SIGINT", "SIGTERM", "exit"]) process.on(event, () => server.kill());
const [ready] = await once(createInterface(server.stdout), "line");
const api = JSON.parse(ready).url;

async function mutate(field, type, input, selection, token = "") {
  const response = await globalThis.fetch(api, {
    method: "POST",
    headers: { "content-type": "application/json", authorization: `Bearer ${token}` },
    body: JSON.stringify({
      query: `mutation ($input: ${type}!) { ${field}(input: $input) { ${selection} } }`,
      variables: { input },
    }),
  });
  const { data, errors } = await response.json();
  if (errors) throw new Error(JSON.stringify(errors));
  return data[field];
}

const day = new Date(Date.now() + 30 * 864e5).toISOString().slice(0, 10);
const { token } = await mutate(
  "signUp",
  "SignUpInput",
  { email: "demo@example.org", name: "Demo", password: origin },
  "token",
);
const event = {
  slug: "supper-club",
  title: "Supper club",
  startsAt: `${day}T18:00:00Z`,
  endsAt: `${day}T21:00:00Z`,
  capacity: 4,
  status: "PUBLISHED",
};
const { id } = await mutate("createEvent", "CreateEventInput", event, "id", token);
await mutate(
  "register",
  "RegisterInput",
  { eventId: id, attendees: [{ name: "Guest", email: "taken@example.org" }] },
  "id",
  token,
);

const { outputFiles } = await build({
  entryPoints: [join(here, "main.tsx"), join(here, "index.html")],
  outdir: here,
  write: false,
  bundle: true,
  minify: true,
  loader: { ".html": "copy" },
  define: { DEMO: JSON.stringify({ api, token, slug: event.slug }) },
});
const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
site.on("request", ({ url }, response) => {
  const file = outputFiles.find(({ path }) => `/${basename(path)}` === (url === "/" ? "/index.html" : url));
  response.writeHead(file ? 200 : 404, {
    "content-type": `${types[extname(file?.path ?? "")] ?? "text/plain"}; charset=utf-8`,
    // The validators need no eval.
    "content-security-policy": `default-src 'self'; img-src data:; connect-src ${api}`,
  });
  response.end(file?.contents);
});
process.stdout.write(
  `The forms are at ${origin}/\nTo see the server's own checks, try taken@example.org, or four people.\n`,
);
