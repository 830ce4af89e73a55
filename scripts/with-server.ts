import { pino } from 'pino';
import { createServer } from '../dist/http/server.js';

/** Serves a site on a free loopback port for as long as `use` runs. */
export async function withServer(site: string, use: (origin: string) => Promise<void>): Promise<void> {
  const app = createServer({ site, logger: pino({ level: 'warn' }) });
  try {
    await use(await app.listen({ port: 0, host: '127.0.0.1' }));
  } finally {
    await app.close();
  }
}
