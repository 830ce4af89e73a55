import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { AGENTS, BROWSER } from './site.js';

/** A loopback server that records what it is asked. A route is a handler, or [body, headers, status]. */
export async function startOrigin(test, routes = {}) {
  const asked = [];
  const server = createServer((incoming, response) => {
    const { method, url, headers } = incoming;
    asked.push({ method, url, headers });
    const route = routes[url.split('?')[0]] ?? [
      '<html><h1>Not here</h1></html>',
      { 'content-type': 'text/html' },
      404,
    ];
    if (typeof route === 'function') return route(incoming, response);
    const [body, extra = {}, status = 200] = route;
    const unchanged = extra.etag && extra.etag === headers['if-none-match'];
    response.writeHead(unchanged ? 304 : status, { 'content-type': 'application/xml', ...extra }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => server.close().closeAllConnections();
  test.after(stop);
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    routes,
    asked,
    askedFor: (path) => asked.filter(({ url }) => url.split('?')[0] === path),
    stop,
  };
}

/** Sends a request with its target exactly as given, and resolves when the headers arrive. */
export async function begin(
  base,
  path,
  { method = 'GET', headers = {}, body, device = 'PC', agent = false } = {},
) {
  const all = { 'user-agent': AGENTS[device], accept: device === 'PC' ? BROWSER : '*/*', ...headers };
  const [response] = await once(request(base, { path, method, headers: all, agent }).end(body), 'response');
  return response;
}

export async function send(base, path, options) {
  const response = await begin(base, path, options);
  const bytes = Buffer.concat(await response.toArray());
  const { statusCode: status, headers } = response;
  const type = headers['content-type'];
  return { status, headers, type, bytes, text: bytes.toString(/8859/.test(type) ? 'latin1' : 'utf8') };
}

export async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Waits for something that another process or thread will bring about. */
export async function until(holds) {
  for (let tries = 0; tries < 1200; tries += 1) {
    if (
      await Promise.resolve()
        .then(holds)
        .catch(() => false)
    )
      return;
    await sleep(50);
  }
  throw new Error(`This never came true: ${holds}`);
}
