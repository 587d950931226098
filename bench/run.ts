import { cpus } from "node:os";

// Before anything loads graphql-js. The servers that are started inherit it.
process.env.NODE_ENV = "production";

// The audit comes first, because it measures the memory of this process.
const NAMES = [
  "audit",
  "validate",
  "http",
  "register",
  "waiting",
  "sums",
  "flush",
  "growth",
  "footprint",
  "limits",
  "pages",
];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : NAMES;
if (chosen.some((name) => !NAMES.includes(name))) throw new Error(`The benchmarks are: ${NAMES.join(", ")}.`);

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model ?? "a CPU"}`);
for (const name of chosen) await ((await import(`./${name}.js`)) as { run: () => Promise<void> }).run();
