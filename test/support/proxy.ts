import { once } from "node:events";
import { connect, createServer, type AddressInfo, type Socket } from "node:net";
import { join } from "node:path";
import { afterAll } from "vitest";

const closers: (() => void)[] = [];
afterAll(() => {
  for (const close of closers) close();
});

/** A wire to the test database that can be cut or hang. With a folder, it starts at a Unix socket there. */
export async function databaseProxy(databaseUrl: string, folder?: string) {
  const url = new URL(databaseUrl);
  const [host, port] = [url.hostname, Number(url.port)];
  const sockets = new Set<Socket>();
  const state = { down: false, hung: false, cutOn: undefined as string | undefined };
  const server = createServer((client) => {
    if (state.down) return void client.destroy();
    const upstream = connect(port, host);
    for (const [socket, other] of [
      [client, upstream],
      [upstream, client],
    ] as const) {
      sockets.add(socket);
      socket.on("error", () => undefined).on("close", () => (sockets.delete(socket), other.end()));
    }
    upstream.pipe(client);
    client.on("data", (data) => {
      if (state.hung) return;
      upstream.write(data);
      // The statement arrives, and its answer never does.
      if (state.cutOn && data.includes(state.cutOn)) client.destroy();
    });
  });
  if (folder) server.listen(join(folder, ".s.PGSQL.5432"));
  else server.listen(0, "127.0.0.1");
  await once(server, "listening");
  const cutAll = () => {
    for (const socket of sockets) socket.destroy();
  };
  const close = () => {
    cutAll();
    server.close();
  };
  closers.push(close);
  const place = folder ? "" : `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const proxied = `postgresql://${url.username}:${url.password}@${place}${url.pathname}`;
  return { url: folder ? `${proxied}?host=${folder}` : proxied, state, cutAll, close };
}
