import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { ServerOptions } from '../http/server.js';
import { prepareShutdown } from '../http/shutdown.js';
import { defaultSite } from '../source/layout.js';
import { addSiteSettings, isOn, setting, wholeNumber, type SiteSettings } from './options.js';
import { addProxyOptions } from './proxy-options.js';

interface ServeOptions extends SiteSettings, Omit<ServerOptions, 'accessLog' | 'preview' | 'logger'> {
  port: number;
  host: string;
  logLevel: string;
  accessLog: 'on' | 'off';
  preview: 'on' | 'off';
  shutdownSeconds: number;
}

const toPort = wholeNumber(0, 65535);

export function addServe(program: Command): void {
  const command = program
    .command('serve')
    .description('serve a site')
    .argument(
      '[site]',
      'folder with config/, stylesheets/ and catalogs/ (default: this one if it is a site, else the demo)',
    )
    .addOption(setting('--port <n>', 'port to listen on; PORT works too').argParser(toPort).default(3000))
    .addOption(setting('--host <address>', 'address to listen on').default('127.0.0.1'))
    .addOption(
      setting('--log-level <level>', 'least level to log')
        .choices(['debug', 'info', 'warn', 'error', 'silent'])
        .default('info'),
    )
    .addOption(setting('--access-log <state>', 'log every request').choices(['on', 'off']).default('off'))
    .addOption(setting('--preview <state>', 'serve /-/preview').choices(['on', 'off']).default('on'))
    .addOption(
      setting('--shutdown-seconds <n>', 'time for open requests to finish after SIGTERM')
        .argParser(wholeNumber(0))
        .default(25),
    )
    .addHelpText('after', '\nExample:\n  trifold serve my-site --host 0.0.0.0 --port 8080')
    .action(serve);
  addSiteSettings(command);
  addProxyOptions(command);
}

async function serve(folder: string | undefined, options: ServeOptions, command: Command): Promise<void> {
  const port = portOf(options, command);
  // Loaded here, so that the other commands start quickly.
  const [{ createServer }, { pino }] = await Promise.all([import('../http/server.js'), import('pino')]);
  const site = resolve(folder ?? defaultSite());
  const app = createServer({
    ...options,
    site,
    trustUpstreamStylesheets: isOn('trustUpstreamStylesheets', command),
    limits: options,
    preview: options.preview === 'on',
    accessLog: options.accessLog === 'on',
    logger: pino({ level: options.logLevel }),
  });
  const shutDown = prepareShutdown(app);
  try {
    await app.listen({
      port,
      host: options.host,
      listenTextResolver: (address) => `Serving ${site} at ${address}`,
    });
  } catch (error) {
    await app.close();
    throw error;
  }
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.once(signal, () => {
      app.log.info('shutting down');
      void shutDown(options.shutdownSeconds);
    });
  }
}

/** The flag and TRIFOLD_PORT come before PORT. */
function portOf({ port }: ServeOptions, command: Command): number {
  const { PORT } = process.env;
  if (!PORT || command.getOptionValueSource('port') !== 'default') return port;
  try {
    return toPort(PORT);
  } catch {
    return command.error(`error: PORT is "${PORT}"; it must be a whole number from 0 to 65535`);
  }
}
