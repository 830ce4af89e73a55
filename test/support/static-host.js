import { once } from 'node:events';
import { createServer } from 'node:http';
import send from '@fastify/send';

/** A plain file server that sends no charset, and 404.html for what is missing. */
export async function startStaticHost(root) {
  const server = createServer(async (request, response) => {
    const asked = await send(request, request.url.split('?')[0], { root });
    const { headers, stream } = asked.statusCode === 404 ? await send(request, '/404.html', { root }) : asked;
    const type = headers['Content-Type']?.split(';')[0] ?? 'text/plain';
    stream.pipe(response.writeHead(asked.statusCode, { 'content-type': type }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    stop: () => server.close().closeAllConnections(),
  };
}
