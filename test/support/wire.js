import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

/** A message's bytes from its lines. Text is written as UTF-8. */
export const message = (...lines) => Buffer.from(lines.join('\r\n'));

/** A loopback origin that calls a route with the socket at each request line. A route may also be bytes. */
export async function startWireOrigin(test, routes) {
  const sockets = new Set();
  const server = createServer((socket) => {
    sockets.add(socket.on('error', () => undefined));
    socket.on('data', (data) => {
      const route = routes[/^[A-Z]+ (\S+) HTTP/.exec(data.toString('latin1', 0, 200))?.[1]];
      if (typeof route === 'function') route(socket);
      else if (route) socket.write(route);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => (server.close(), sockets.forEach((socket) => socket.destroy()));
  test.after(stop);
  return { url: `http://127.0.0.1:${server.address().port}`, stop };
}

export const byteByByte = (bytes) => async (socket) => {
  socket.setNoDelay();
  for (const byte of bytes) await sleep(1, socket.write(Buffer.of(byte)));
};

export async function connectTo(url) {
  const socket = connect(new URL(url).port, '127.0.0.1');
  await once(socket, 'connect');
  return socket;
}

/** Sends all the bytes before it reads any, as a browser does, and gives all that comes back. */
export async function exchange(url, ...parts) {
  const socket = await connectTo(url);
  await new Promise((done) => socket.write(Buffer.concat(parts), done));
  return Buffer.concat(await socket.toArray()).toString();
}
