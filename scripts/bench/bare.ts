// The ceiling: Fastify replying with finished bytes. Arguments: a port and a file.
import { readFileSync } from 'node:fs';
import { fastify } from 'fastify';

const [port = '', file = ''] = process.argv.slice(2);
const page = readFileSync(file);
const app = fastify();
app.get('/*', (_request, reply) => {
  void reply.type('text/html; charset=UTF-8').send(page);
});
await app.listen({ port: Number(port), host: '127.0.0.1' });
